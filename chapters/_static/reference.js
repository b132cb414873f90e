// An address such as api.html#evtcore.hill leads on to that object's own page.
function leadOn() {
  const page = document.getElementById(location.hash.slice(1))?.dataset.page;
  if (page) location.replace(page);
}
addEventListener("DOMContentLoaded", leadOn);
addEventListener("hashchange", leadOn);
