"""Plans made elsewhere."""

from pathlib import Path

from shopbound.data.errors import InputError
from shopbound.data.flow_shop.instance import FlowShop
from shopbound.data.flow_shop.parts import Plan


def read_solution(instance: FlowShop, path: Path, reader: object) -> Plan:
    raise InputError(f"{path}: a plan is read from JSON only.")
