import sys

import qgis.utils
from qgis.PyQt.QtWidgets import QAction


def main(user):
    sys.modules["networkx"] = None  # Python's own way to say that a module is absent
    assert qgis.utils.loadPlugin("arr_redistricting")
    assert qgis.utils.startPlugin("arr_redistricting")
    user.iface.mainWindow().findChild(QAction, "arrRedistrictingAction").trigger()
    assert "apt install python3-networkx" in user.iface.messageBar().currentItem().text()
