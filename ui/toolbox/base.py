"""What all our algorithms share: errors as messages, progress, and the graph parameters."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsFields,
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterField,
    QgsProperty,
    QgsWkbTypes,
)
from qgis.PyQt.QtGui import QIcon

from ...core.cells import guard_formula
from ...core.errors import Cancelled, InputError, RedistrictingError
from ...core.gis.compat import plain
from ...core.gis.files import check_folder
from ...core.gis.source import Source
from ...core.monitor import Monitor
from ...core.text import tr
from ..icons import icon

Parameters = dict[str, Any]


class FeedbackMonitor(Monitor):
    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self.feedback = feedback
        self._phase = ""

    def is_cancelled(self) -> bool:
        return self.feedback.isCanceled()

    def progress(self, phase: str, fraction: float) -> None:
        if phase != self._phase:
            self._phase = phase
            self.feedback.setProgressText(phase)
        self.feedback.setProgress(round(100 * fraction))

    def warn(self, message: str) -> None:
        self.feedback.pushWarning(message)


class Call:
    """One execution of an algorithm, so that its parameters can be read by name alone."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: Parameters,
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self.feedback = feedback
        self.monitor = FeedbackMonitor(feedback)

    def given(self, name: str) -> bool:
        return plain(self.parameters.get(name)) not in (None, "")

    def text(self, name: str) -> str:
        return self.algorithm.parameterAsString(self.parameters, name, self.context)

    def texts(self, name: str) -> list[str]:
        """The fields chosen in a parameter that allows several."""
        modern = getattr(self.algorithm, "parameterAsStrings", None)
        return (modern or self.algorithm.parameterAsFields)(self.parameters, name, self.context)

    def number(self, name: str) -> float:
        return self.algorithm.parameterAsDouble(self.parameters, name, self.context)

    def integer(self, name: str) -> int:
        return self.algorithm.parameterAsInt(self.parameters, name, self.context)

    def choice(self, name: str) -> int:
        return self.algorithm.parameterAsEnum(self.parameters, name, self.context)

    def flag(self, name: str) -> bool:
        return self.algorithm.parameterAsBoolean(self.parameters, name, self.context)

    def output_path(self, name: str) -> Path | None:
        if not self.given(name):
            return None
        return Path(self.algorithm.parameterAsFileOutput(self.parameters, name, self.context))

    def destination(self, name: str) -> str:
        """As it was given: asking QGIS would also queue a temporary layer for loading."""
        value = self.parameters[name] if self.given(name) else ""
        value = getattr(value, "sink", value)
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self.context.expressionContext())[0]
        return str(value)

    def check_destinations(self) -> None:
        """Refuse, before any work, files that cannot be written or would replace one another."""
        layer = self.algorithm.parameterAsVectorLayer(self.parameters, "INPUT", self.context)
        taken = {Path(layer.source().partition("|")[0]).resolve()} if layer is not None else set()
        for parameter in self.algorithm.destinationParameterDefinitions():
            text = self.destination(parameter.name())
            # Temporary outputs have no suffix, and databases begin like "ogr:".
            if Path(text).suffix and not re.match(r"\w\w+:|/vsi", text):
                check_folder(path := Path(text).resolve())
                if path in taken:
                    message = tr(
                        "“{file}” is the input, or another output. Give {name} its own file."
                    )
                    raise InputError(message.format(file=path.name, name=parameter.name()))
                taken.add(path)

    def source(self, name: str = "INPUT") -> Source:
        source = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        if source is None:
            raise QgsProcessingException(self.algorithm.invalidSourceError(self.parameters, name))
        return Source.of_processing(source, self.context)

    def write_features(
        self,
        name: str,
        like: Source,
        fields: QgsFields,
        wkb_type: QgsWkbTypes.Type,
        features: Iterable[QgsFeature],
        *,
        ours: bool = True,
    ) -> str:
        """Fill the named sink, in the CRS of `like`, and return where it went.

        In a CSV of `ours`, as opposed to a copy of the input, formulas are kept as text.
        """
        sink, destination = self.algorithm.parameterAsSink(
            self.parameters, name, self.context, fields, wkb_type, like.crs
        )
        if sink is None:
            raise QgsProcessingException(self.algorithm.invalidSinkError(self.parameters, name))
        # Not cancellable: stopping here would leave half a layer.
        for feature in features:
            if ours and destination.lower().endswith(".csv"):
                cells = feature.attributes()
                feature.setAttributes(
                    [guard_formula(c) if isinstance(c, str) else c for c in cells]
                )
            if not sink.addFeature(feature, QgsFeatureSink.Flag.FastInsert):
                raise QgsProcessingException(
                    self.algorithm.writeFeatureError(sink, self.parameters, name)
                )
        return destination


class Algorithm(QgsProcessingAlgorithm):
    """Subclasses implement `execute`."""

    def execute(self, call: Call) -> Parameters:
        raise NotImplementedError

    def createInstance(self) -> Algorithm:
        return type(self)()

    def icon(self) -> QIcon:
        return icon("redistrict")

    def processAlgorithm(
        self, parameters: Parameters, context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> Parameters:
        try:
            call = Call(self, parameters, context, feedback)
            call.check_destinations()
            return self.execute(call)
        except RedistrictingError as error:
            raise QgsProcessingException(str(error)) from None
        except Cancelled:
            raise QgsProcessingException(tr("Cancelled. Nothing was written.")) from None

    def add(
        self,
        parameter: QgsProcessingParameterDefinition,
        help_text: str = "",
        *,
        advanced: bool = False,
    ) -> None:
        parameter.setHelp(help_text)
        if advanced:
            flag = QgsProcessingParameterDefinition.Flag.FlagAdvanced
            parameter.setFlags(parameter.flags() | flag)  # type: ignore[arg-type]
        self.addParameter(parameter)

    def add_input(self, *, needs_polygons: bool = False) -> None:
        kinds = QgsProcessing.SourceType
        kind = kinds.TypeVectorPolygon if needs_polygons else kinds.TypeVector
        self.add(QgsProcessingParameterFeatureSource("INPUT", tr("Units"), [kind]))

    def add_field(
        self,
        name: str,
        title: str,
        help_text: str = "",
        *,
        optional: bool = False,
        several: bool = False,
        advanced: bool = False,
    ) -> None:
        """A field of INPUT."""
        parameter = QgsProcessingParameterField(
            name, title, parentLayerParameterName="INPUT", allowMultiple=several, optional=optional
        )
        self.add(parameter, help_text, advanced=advanced)
