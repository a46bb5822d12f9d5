"""Generates census-like blocks: Voronoi cells, small in the towns, a third of them empty."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from osgeo import ogr, osr
from shapely.geometry import MultiPoint, box
from shapely.ops import voronoi_diagram

from .cases import CACHE

_SIDE = 400_000
_TOWNS = 30


def blocks_file(count: int) -> Path:
    return CACHE / f"blocks-{count}.gpkg"


def generate(count: int) -> None:
    random = np.random.RandomState(count)
    towns, spreads = random.random_sample((_TOWNS, 2)), random.uniform(0.01, 0.05, (_TOWNS, 1))
    town = random.randint(_TOWNS, size=2 * count)
    urban = towns[town] + spreads[town] * random.standard_normal((2 * count, 2))
    rural = random.random_sample((2 * count, 2))
    points = np.where(random.random_sample((2 * count, 1)) < 0.5, urban, rural)
    points = _SIDE * points[((points > 0) & (points < 1)).all(axis=1)][:count]
    people = np.round(random.lognormal(3, 1.1, count)) * (random.random_sample(count) > 1 / 3)

    scratch = blocks_file(count).with_suffix(".part.gpkg")
    scratch.unlink(missing_ok=True)
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(5070)
    file = ogr.GetDriverByName("GPKG").CreateDataSource(str(scratch))
    layer = file.CreateLayer("blocks", crs, ogr.wkbPolygon)
    for name in ("uid", "pop"):
        layer.CreateField(ogr.FieldDefn(name, ogr.OFTInteger))
    state = box(0, 0, _SIDE, _SIDE)
    layer.StartTransaction()
    for number, cell in enumerate(voronoi_diagram(MultiPoint(points.tolist())).geoms):
        inside = min(cell.bounds) >= 0 and max(cell.bounds) <= _SIDE
        feature = ogr.Feature(layer.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkb((cell if inside else cell & state).wkb))
        feature["uid"], feature["pop"] = number, int(people[number])
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    del layer, file
    scratch.replace(blocks_file(count))
