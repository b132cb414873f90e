"""What Sphinx makes of a page's roles and links, as plain Markdown for that page's download."""

import functools
import posixpath
from pathlib import Path
from urllib.parse import unquote, urljoin

from docutils import nodes
from myst_parser.mdit_to_docutils.sphinx_ import SphinxRenderer
from myst_parser.mdit_to_docutils.transforms import ResolveAnchorIds
from myst_parser.parsers.mdit import create_md_parser
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import new_document, sphinx_domains


def anchor(name: str) -> str:
    """JupyterLab finds it by its id, and Colab by its name."""
    return f'<a id="{name}" name="{name}"></a>'


class Resolver:
    """Asks a finished build what a role or a link stands for, and each only once: it is slow."""

    def __init__(self, app: Sphinx) -> None:
        self.app = app
        self.parser = create_md_parser(app.env.myst_config, SphinxRenderer)  # type: ignore[attr-defined]
        # Each reference to a figure would unpickle its page. No page changes any more.
        app.env.get_doctree = functools.cache(app.env.get_doctree)  # type: ignore[method-assign]
        self.known: dict[tuple[str, str], nodes.Node] = {}

    def __call__(self, myst: str, page: str) -> nodes.Node:
        """A paragraph, whose links into the book have the attributes ``page`` and ``place``."""
        key = myst, posixpath.dirname(page)
        if key not in self.known:
            self.known[key] = self.resolve(myst, page)
        return self.known[key]

    def resolve(self, myst: str, page: str) -> nodes.Node:
        env = self.app.env
        tree = new_document(str(env.doc2path(page)))
        tree.settings.env = env
        self.parser.options["document"] = tree
        env.prepare_settings(page)
        with sphinx_domains(env), logging.suppress_logging():  # the page itself has warned
            self.parser.render(myst)
            ResolveAnchorIds(tree).apply()
            env.apply_post_transforms(tree, page)
        env.temp_data.clear()
        links = list(tree.findall(nodes.reference))
        if not links:
            raise ValueError(f"{myst} leads to no place in the book, so it has no plain form.")
        for link in links:
            path, _, place = (link.get("refuri") or f"#{link.get('refid', '')}").partition("#")
            link["page"] = unquote(urljoin(f"{page}.html", path)).removesuffix(".html")
            link["place"] = place
        return tree[0]  # extensions append their scripts


class CrossReferences:
    """Those of one page. ``site`` is the book's address, or empty if it has none."""

    def __init__(self, resolver: Resolver, page: str, site: str) -> None:
        self.app, self.page, self.site = resolver.app, page, site
        self.resolved = functools.partial(resolver, page=page)
        self.works = {
            (each.bibliography_key.docname, each.citation_id): each
            for each in self.app.env.domaindata["cite"]["citations"]
        }
        self.cited: set[str] = set()

    def address(self, link: nodes.reference) -> str:
        """Empty for a page that is no notebook, in a book that has no address."""
        page, place = link.get("page"), link.get("place")
        if page not in self.app.env.found_docs:
            return str(link["refuri"])
        if work := self.works.get((page, place)):
            self.cited.add(work.key)
            return f"#cite-{work.key}"
        place = place and f"#{place}"
        if page == self.page and place:
            return place
        if self.site:
            return urljoin(self.site, self.app.builder.get_target_uri(page)) + place
        if Path(self.app.env.doc2path(page)).suffix == ".ipynb":
            return posixpath.relpath(f"{page}.ipynb", posixpath.dirname(self.page)) + place
        return ""

    def markdown(self, node: nodes.Node) -> str:
        if isinstance(node, nodes.Text):
            return node.astext().replace("[", "&#91;").replace("]", "&#93;")
        text = "".join(map(self.markdown, node.children))
        if isinstance(node, nodes.reference) and (address := self.address(node)):
            return f"[{text}]({address.replace('(', '%28').replace(')', '%29')})"
        return f"*{text}*" if isinstance(node, nodes.emphasis) else text

    def role(self, myst: str) -> str:
        return self.markdown(self.resolved(myst))

    def link(self, text: str, target: str) -> str:
        tree = self.resolved(f"[{'text' if text else ''}]({target})")
        if not text:  # Sphinx supplies the title
            return self.markdown(tree)
        address = self.address(next(tree.findall(nodes.reference)))
        return f"[{text}]({address})" if address else text

    def label(self, role: str, name: str) -> tuple[str, str]:
        """The anchor of a numbered thing on this page, and what it is called, such as "Fig. 3"."""
        tree = self.resolved(f"{{{role}}}`{name}`")
        return anchor(next(tree.findall(nodes.reference))["place"]), tree.astext()

    def bibliography(self) -> list[str]:
        """The works cited so far, in the order of the book's own list."""
        backend = self.app.env.get_domain("cite").backend  # type: ignore[attr-defined]
        return [
            anchor(f"cite-{work.key}") + self.markdown(backend.paragraph(work.formatted_entry))
            for work in self.works.values()
            if work.key in self.cited
        ]
