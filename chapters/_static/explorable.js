// Brings the figures of tools/explorables to life. Every value was computed when the book was built,
// and is only looked up here. A figure's data-state is "waiting", "live" or "failed".
{
  const VEGA = new URL("vega.js", document.currentScript.src).href;
  const scripts = {};
  const load = (src) =>
    (scripts[src] ??= new Promise((onload, onerror) =>
      document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror })),
    ));

  // These two are `at` and `Explorable.rows` of model.py.
  const at = (value, state) => (value?.by ? value.by.reduce((found, name) => found[state[name]], value.values) : value);
  function rows(table, state) {
    const columns = Object.entries(at(table, state)).map(([name, column]) => [name, at(column, state)]);
    const length = Math.min(...columns.map(([, column]) => column.length));
    return Array.from({ length }, (_, i) => Object.fromEntries(columns.map(([name, column]) => [name, column[i]])));
  }

  async function start(figure) {
    await Promise.all([load(VEGA), load(`${figure.id}.js`)]);
    const { start: state, options, panels, tables, slots, links } = figure.explorable;
    const inputs = [...figure.querySelectorAll("[data-control]")];
    const optionText = (name) => at(options[name], state)[state[name]];

    function showText() {
      // One control may shorten the range of a later one.
      for (const name in state) state[name] = Math.min(state[name], at(options[name], state).length - 1);
      for (const input of inputs) {
        const name = input.dataset.control;
        if (input.type !== "range") continue;
        input.max = at(options[name], state).length - 1;
        input.value = state[name];
        input.setAttribute("aria-valuetext", optionText(name));
      }
      for (const slot of figure.querySelectorAll("[data-slot]")) {
        const name = slot.dataset.slot;
        const text = name in slots ? at(slots[name], state) : optionText(name);
        if (slot.textContent !== text) slot.textContent = text;
      }
      if (links) figure.querySelector(".play-link").href = at(links, state);
    }

    // Returns a function that redraws the panel, with those of its tables that have changed.
    async function embed(panel, box) {
      const { left, right, top } = panel.spec.padding;
      const width = () => Math.max(box.clientWidth - left - right, 1);
      const settings = { mode: "vega-lite", renderer: "svg", actions: false, defaultStyle: false, tooltip: false };
      const { view } = await vegaEmbed(box, { ...panel.spec, width: width() }, settings);
      const shown = {};
      function fill() {
        for (const name of panel.tables) {
          const found = rows(tables[name], state);
          const text = JSON.stringify(found);
          if (shown[name] !== text) view.data(name, found);
          shown[name] = text;
        }
        view.width(width());
      }
      const draw = () => view.runAsync(null, fill);

      function pick({ clientX, clientY }) {
        const corner = box.getBoundingClientRect();
        const [x, y] = [clientX - corner.left - left, clientY - corner.top - top];
        const distance = (row) => Math.hypot(view.scale("x")(row.x) - x, view.scale("y")(row.y) - y);
        const nearest = rows(tables[panel.picks], state).reduce((a, b) => (distance(b) < distance(a) ? b : a));
        for (const name in state) state[name] = nearest[name] ?? state[name];
        update();
      }
      await draw();
      if (panel.picks) {
        box.classList.add("play-picks");
        box.addEventListener("click", pick); // a finger that drags scrolls the page instead
        if (panel.followsMouse) box.addEventListener("pointermove", (event) => event.pointerType === "mouse" && pick(event));
      }
      return draw;
    }

    let draws = [];
    let frame;
    function update() {
      showText();
      cancelAnimationFrame(frame);
      frame = requestAnimationFrame(() => draws.forEach((draw) => draw()));
    }

    const boxes = figure.querySelectorAll(".play-view");
    draws = await Promise.all(panels.map((panel, i) => embed(panel, boxes[i])));
    new ResizeObserver(update).observe(figure);
    for (const input of inputs) {
      input.disabled = false;
      input.addEventListener("input", () => {
        state[input.dataset.control] = Number(input.value);
        update();
      });
    }
  }

  const nearby = new IntersectionObserver(
    (entries) => {
      for (const { target, isIntersecting } of entries) {
        if (!isIntersecting) continue;
        nearby.unobserve(target);
        start(target).then(
          () => (target.dataset.state = "live"),
          (error) => {
            target.dataset.state = "failed";
            console.warn(`${target.id} keeps its still picture:`, error);
          },
        );
      }
    },
    { rootMargin: "600px" },
  );

  if (CSS.supports("color", "light-dark(red, red)")) {
    for (const figure of document.querySelectorAll(".explorable")) {
      figure.dataset.state = "waiting";
      nearby.observe(figure);
    }
  }
}
