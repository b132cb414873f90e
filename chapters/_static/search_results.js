// Sphinx cuts an excerpt from a page's text, TeX and all. We hand it the prose with one private
// character for each formula, so that no cut splits one, and typeset those that the excerpt keeps.
{
  const FIRST = 0xe000, STAND_IN = /[\ue000-\uf8ff]/g;
  const excerptOf = Search.makeSearchSummary;

  Search.makeSearchSummary = (html, keywords, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    const notProse = "div.math, .cell_input, .code-switch, .moved, .onlyprint, .bd-toc, .bd-header-article";
    page.querySelectorAll(notProse).forEach((each) => each.remove());
    const formulas = [...page.querySelectorAll("span.math")].map((each, place) => {
      each.replaceWith(String.fromCharCode(FIRST + place));
      return each.textContent;
    });
    const excerpt = excerptOf(page.body.innerHTML, keywords, anchor);
    if (!excerpt) return excerpt;
    const text = excerpt.textContent;
    excerpt.textContent = text.replace(STAND_IN, (mark) => formulas[mark.charCodeAt() - FIRST]);
    // At once, or Sphinx would highlight a keyword inside the TeX.
    MathJax.typeset?.([excerpt]);
    return excerpt;
  };
}
