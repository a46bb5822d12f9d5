"""The OUTPUT that several algorithms share: the input's features with a district field."""

from __future__ import annotations

from ...core.gis.copying import with_labels
from ...core.gis.field_names import check_field_name, fits_shapefile, fresh_name
from ...core.gis.source import Source
from ...core.gis.units import Units
from ...core.plan import Plan
from ...core.text import tr
from .base import Call


def write_units(call: Call, source: Source, units: Units, plan: Plan, field_name: str) -> str:
    check_field_name(field_name, units.id_field)
    name = output_field_name(call, source, field_name)
    if name != field_name:
        message = tr("A shapefile allows ten characters, so “{wanted}” is called “{name}”.")
        call.monitor.warn(message.format(wanted=field_name, name=name))
    elif name.casefold() in map(str.casefold, source.fields.names()):
        call.monitor.warn(tr("In the output, the field “{name}” is replaced.").format(name=name))
    fields, features = with_labels(source, name, units.labels_by_fid(plan))
    return call.write_features("OUTPUT", source, fields, source.wkb_type, features, ours=False)


def output_field_name(call: Call, source: Source, wanted: str) -> str:
    destination = call.destination("OUTPUT")
    if fits_shapefile(wanted) or not destination.lower().endswith(".shp"):
        return wanted
    return fresh_name(wanted, source.fields.names(), shapefile=True)
