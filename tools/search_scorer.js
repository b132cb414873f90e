// Sphinx's weights, and one rule more: an object of the very name that was typed comes first.
var Scorer = {
  objNameMatch: 11,
  objPartialMatch: 6,
  objPrio: { 0: 15, 1: 5, 2: -5 },
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,

  score: ([page, title, anchor, description, score]) => {
    const typed = new URLSearchParams(location.search).get("q").trim();
    const name = "." + typed.replace(/^ev\./, "evtcore.").replace(/\(\)$/, "");
    const path = "." + title;
    if (!page.includes("/api/")) return score;
    if (!path.toLowerCase().endsWith(name.toLowerCase())) return score;
    if (!description) return 0; // the page of an object that is listed already
    // evtcore.fit comes before evtcore.Fit, and evtcore.hill before evtcore.asymptotics.hill.
    return 100 + 10 * path.endsWith(name) - title.split(".").length;
  },
};
