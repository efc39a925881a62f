"""The paper's worked example, and a small seeded set of plants."""

from shopbound.data.examples import FOLDER
from shopbound.data.flow_shop.generator import generate
from shopbound.data.flow_shop.instance import FlowShop
from shopbound.data.json_files import read_json


def asadi() -> list[FlowShop]:
    """The worked example of Asadi et al., over one period and over two."""
    return [FlowShop.from_dict(read_json(FOLDER / f"asadi-{periods}.json")) for periods in (1, 2)]


def plants() -> list[FlowShop]:
    """Three sizes of plant, without set-ups and with."""
    return [
        generate(products=products, periods=periods, setups=setups)
        for setups in (False, True)
        for products, periods in ((5, 4), (10, 6), (20, 8))
    ]
