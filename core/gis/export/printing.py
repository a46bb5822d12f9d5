"""Makes the print layout, and writes it as PDF, PNG or SVG.

Call these on the main thread: a layout is a graphics scene, which no other thread may hold.
"""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsDataProvider,
    QgsLayoutExporter,
    QgsLayoutRenderContext,
    QgsPrintLayout,
    QgsProject,
    QgsVectorLayer,
    QgsVectorSimplifyMethod,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from qgis.PyQt.QtGui import QPageSize, QPainter, QPdfWriter
from qgis.PyQt.QtSvg import QSvgGenerator

from ...monitor import SILENT, Monitor
from ...record import RunRecord
from ...text import tr
from ..evaluation import Evaluation
from ..files import replacing
from .drawing import Drawing
from .layer_files import checked_suffix, write_layer
from .scene import make_scenes
from .sheets import MapOptions, Sheets

MAP_SUFFIXES = (".pdf", ".png", ".svg")
DPI = 300


def build_layout(
    project: QgsProject,
    evaluation: Evaluation,
    options: MapOptions,
    *,
    compared: Evaluation | None = None,
    record: RunRecord | None = None,
    tolerance: float | None = None,
) -> QgsPrintLayout:
    """A layout for the designer, under a name that the project's other layouts do not have.

    It draws a snapshot of the plan: layers in an unchecked group, stored inside the project.
    """
    scenes = make_scenes(evaluation, compared, options.colours)
    sheets = Sheets(scenes, options, record, tolerance, Drawing(scenes[0].crs))
    layout = _filled(project, sheets, SILENT)
    name, number = sheets.title, 1
    while project.layoutManager().layoutByName(name):
        number += 1
        name = f"{sheets.title} ({number})"
    layout.setName(name)
    for layer in sheets.drawing.layers:
        _attach(project, layer)
    project.addMapLayers(sheets.drawing.layers, False)
    group = project.layerTreeRoot().addGroup(tr("Layout: {name}").format(name=name))
    group.setItemVisibilityChecked(False)
    group.setExpanded(False)
    for layer in sheets.drawing.layers:
        group.addLayer(layer)
    return layout


def export_map(
    path: Path,
    evaluation: Evaluation,
    options: MapOptions,
    *,
    compared: Evaluation | None = None,
    record: RunRecord | None = None,
    tolerance: float | None = None,
    monitor: Monitor = SILENT,
) -> list[Path]:
    """The files written: as pictures, pages after the first go to name_2, name_3 and so on."""
    suffix = checked_suffix(path, MAP_SUFFIXES)
    scenes = make_scenes(evaluation, compared, options.colours)
    drawing = Drawing(scenes[0].crs, clip=suffix == ".svg")
    sheets = Sheets(scenes, options, record, tolerance, drawing)
    project, written = QgsProject(), []
    with replacing(path) as scratch:
        layout = _filled(project, sheets, monitor)
        try:
            layout.setName(sheets.title)
            _prepare(layout)
            render = {".pdf": _pdf, ".png": _pngs, ".svg": _svgs}[suffix]
            for number, content in enumerate(render(layout, monitor), start=1):
                name = path.name if number == 1 else f"{path.stem}_{number}{path.suffix}"
                scratch.with_name(name).write_bytes(content)
                written.append(path.with_name(name))
        finally:
            sip.delete(layout)  # before its project, and on this thread
    return written


def _filled(project: QgsProject, sheets: Sheets, monitor: Monitor) -> QgsPrintLayout:
    layout = QgsPrintLayout(project)
    layout.undoStack().blockCommands(True)
    try:
        sheets.fill(layout, monitor)
    except BaseException:
        sip.delete(layout)
        raise
    layout.undoStack().blockCommands(False)
    layout.undoStack().stack().clear()
    return layout


def _attach(project: QgsProject, layer: QgsVectorLayer) -> None:
    """A memory layer would come back empty when the project is opened again."""
    path, crs = Path(project.createAttachedFile("arr_map.gpkg")), layer.crs()
    write_layer(layer, path, "map")
    layer.setDataSource(str(path), layer.name(), "ogr", QgsDataProvider.ProviderOptions())
    layer.setCrs(crs)


def _prepare(layout: QgsPrintLayout) -> None:
    context, flags = layout.renderContext(), QgsLayoutRenderContext.Flag
    context.setDpi(DPI)
    context.setFlag(flags.FlagUseAdvancedEffects, False)
    context.setFlag(flags.FlagForceVectorOutput, True)
    simplify = QgsVectorSimplifyMethod()
    simplify.setSimplifyHints(QgsVectorSimplifyMethod.SimplifyHint.GeometrySimplification)
    simplify.setForceLocalOptimization(True)
    simplify.setSimplifyAlgorithm(QgsVectorSimplifyMethod.SimplifyAlgorithm.SnappedToGridGlobal)
    simplify.setThreshold(0.2)
    context.setSimplifyMethod(simplify)


def _pages(layout: QgsPrintLayout, monitor: Monitor) -> Iterator[tuple[int, QSizeF]]:
    pages = layout.pageCollection().pages()
    for number, page in enumerate(pages):
        monitor.step(tr("Drawing the map"), number / len(pages))
        yield number, page.rect().size()


def _pdf(layout: QgsPrintLayout, monitor: Monitor) -> Iterator[bytes]:
    """Page by page rather than with exportToPdf, which cannot be cancelled."""
    searchable = Qgis.TextRenderFormat.AlwaysText
    layout.renderContext().setTextRenderFormat(searchable)
    buffer, painter = _buffer(), QPainter()
    writer = QPdfWriter(buffer)
    writer.setResolution(DPI)
    writer.setTitle(layout.name())
    writer.setCreator("ARR Redistricting")
    writer.setPageMargins(QMarginsF())
    try:
        for number, size in _pages(layout, monitor):
            exactly = QPageSize.SizeMatchPolicy.ExactMatch
            writer.setPageSize(QPageSize(size, QPageSize.Unit.Millimeter, "", exactly))
            if number:
                writer.newPage()
            else:
                painter.begin(writer)
            QgsLayoutExporter(layout).renderPage(painter, number)
    finally:
        if painter.isActive():
            painter.end()
    yield buffer.data().data()


def _pngs(layout: QgsPrintLayout, monitor: Monitor) -> Iterator[bytes]:
    for number, _ in _pages(layout, monitor):
        buffer = _buffer()
        QgsLayoutExporter(layout).renderPageToImage(number, QSize(), DPI).save(buffer, "PNG")
        yield buffer.data().data()


def _svgs(layout: QgsPrintLayout, monitor: Monitor) -> Iterator[bytes]:
    for number, size in _pages(layout, monitor):
        buffer, generator, dots = _buffer(), QSvgGenerator(), (size * DPI / 25.4).toSize()
        generator.setOutputDevice(buffer)
        generator.setResolution(DPI)
        generator.setSize(dots)
        generator.setViewBox(QRectF(0, 0, dots.width(), dots.height()))
        generator.setTitle(tr("District map"))
        generator.setDescription("ARR Redistricting")
        painter = QPainter(generator)
        QgsLayoutExporter(layout).renderPage(painter, number)
        painter.end()
        yield buffer.data().data()


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer
