"""Typesets formulas as MathML when the site is built, so that a reader needs no script and no network."""

import html
import re

from latex2mathml.converter import convert
from mkdocs.exceptions import PluginError

FORMULA = re.compile(r'<(span|div) class="arithmatex">\s*\\[(\[](.*?)\\[)\]]\s*</\1>', re.S)


def on_page_content(content, page, **_):
    def typeset(match):
        tag, latex = match[1], html.unescape(match[2])
        # GitHub's `aligned` is known to the converter only as `align*`.
        mathml = convert(
            latex.replace("{aligned}", "{align*}"), display="block" if tag == "div" else "inline"
        )
        if "\\" in mathml:
            raise PluginError(f"{page.file.src_uri}: this formula has an unknown command: {latex}")
        mathml = mathml.replace("&#x029F5;", "&#x02216;")  # the set minus that more fonts have
        return f'<{tag} class="formula">{mathml}</{tag}>'

    return FORMULA.sub(typeset, content)
