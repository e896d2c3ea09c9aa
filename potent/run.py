"""A deck made ready to solve: checked, in the internal units, with every choice made."""

from dataclasses import dataclass
import os
import numpy as np

from common.decks.gdf import read_gdf
from common.decks.potential_control import *
from common.geometry.hull import Hull
from common.geometry.panels import Panels
from common.geometry.symmetry import Symmetry
from common.modes import *
from common.solution import Setting
from common.units import direction
from potent.green.function import GreenFunction
from potent.influence import Surface
from potent.time_grid import *
from potent.double_body import double_body_flow


@dataclass(frozen=True, eq=False)
class Run:
    control: PotentialControl
    mesh_title: str
    setting: Setting
    lid: object
    green: GreenFunction
    times: TimeGrid
    basis_flow_name: str = "uniform"

    def kept_lags(self, classes): return 10000
    def basis_flow(self):
        s=self.setting
        flow = double_body_flow(s) if self.control.basis_flow is BasisFlowKind.DOUBLE_BODY else uniform_flow(s.hull, s.course)
        return flow

def prepare_run(control):
    mesh=read_gdf(control.mesh_file.find("GDF")); sc=mesh.scales
    hull=Hull(Panels((mesh.vertices+[0,0,control.placement.z])/sc.length),mesh.symmetry,control.placement.z/sc.length)
    U=control.speed/sc.speed; e=direction(-control.placement.turn)
    if U>0: hull=hull.keeping(Symmetry(e[0]==0,e[1]==0))
    s=Setting(sc,control.placement,hull,U,control.depth/sc.length)
    from potent.lid import Lid,absorbing_lid
    from potent.green.function import ShortWaveFilter
    lid=absorbing_lid(hull) if control.lid is Switch.ON else Lid()
    h=Resolution(hull).panel_length
    f=ShortWaveFilter(h*float(os.environ.get('FD',.5)),float(os.environ.get('FS',.05))*h**.5) if control.filter is Switch.ON else None
    return Run(control,mesh.title,s,lid,GreenFunction(U*e,f),choose_time_grid(control,s,f.depth if f else 0.))
