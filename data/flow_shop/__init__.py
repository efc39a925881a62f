"""Flow-shop planning: what to make on which machine, to buy and to hold in each period."""

from shopbound.data.flow_shop.generator import generate
from shopbound.data.flow_shop.instance import FlowShop
from shopbound.data.flow_shop.parts import Plan
from shopbound.data.flow_shop.suites import asadi, plants
from shopbound.data.flow_shop.trigeiro import read_trigeiro
from shopbound.data.problems import Problem

__all__ = ["PROBLEM", "FlowShop", "Plan"]

PROBLEM = Problem(
    instance_type=FlowShop,
    generate=generate,
    formats={".dat": read_trigeiro},
    suites={"asadi": asadi, "plants": plants},
)
