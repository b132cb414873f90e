// An anchor with data-page leads on to that page: from api.html#evtcore.hill to the object's own,
// and from each old address in moved.csv to the new one.
// Not every browser opens the fold around an anchor, so that is done here too.
function leadOn() {
  const target = document.getElementById(location.hash.slice(1));
  if (target?.dataset.page) location.replace(target.dataset.page);
  const fold = target?.closest("details:not([open])");
  if (fold) {
    fold.open = true;
    target.scrollIntoView();
  }
}
addEventListener("DOMContentLoaded", leadOn);
addEventListener("hashchange", leadOn);
