/* The designs against any two columns. */
import {INK, columnMenu, drawAxes, drawMarks, makePickable, newChart, palette, scaleOf, underlay}
  from "./chart.js";
import {compromise, designs, isDrawn, listen, measures, nearest, objectives, start, state,
  variables} from "./model.js";

/** @param {Column} across @param {Column} up @param {boolean} zoomed */
function drawScatter(across, up, zoomed) {
  const host = d3.select("#plot");
  const chart = newChart(host, Math.min(400, Math.max(300, host.node().clientWidth * 0.6)));
  const framed = zoomed && state.shown.length ? state.shown : [...designs, start];
  const x = scaleOf(across, framed, [chart.left, chart.right]);
  const y = scaleOf(up, framed, [chart.bottom, chart.top]);
  const place = (/** @type {Design} */ design) =>
    [x(design.values[across.index]), y(design.values[up.index])];
  drawAxes(chart, x, across, y, up);

  const pen = underlay(chart);
  const radius = designs.length > 3000 ? 1.8 : designs.length > 200 ? 2.4 : 3.2;
  /** @param {Design} design @param {string} ink @param {boolean} large */
  const dot = (design, ink, large) => {
    const [left, top] = place(design);
    pen.beginPath();
    pen.arc(left, top, large ? 1.5 * radius : radius, 0, 2 * Math.PI);
    pen.fillStyle = ink;
    pen.strokeStyle = design.feasible ? "#ffffff90" : ink;
    if (design.feasible) {
      pen.fill();
    }
    if (large || !design.feasible) {
      pen.stroke();
    }
  };
  if (!zoomed && state.shown.length < designs.length) {
    designs.forEach(design => dot(design, INK.muted, false));
  }
  const colour = palette();
  const drawn = state.shown.filter(isDrawn);
  for (const feasible of [false, true]) {
    pen.globalAlpha = feasible || !state.shown.some(design => design.feasible) ? 1 : 0.45;
    state.shown.filter(design => design.feasible === feasible && !isDrawn(design))
      .concat(drawn.filter(design => design.feasible === feasible))
      .forEach(design => dot(design, colour(design), isDrawn(design)));
  }

  makePickable(chart, [across, up, state.colour], (left, top) => {
    const away = (/** @type {Design} */ design) =>
      Math.hypot(x(design.values[across.index]) - left, y(design.values[up.index]) - top);
    const marked = compromise ? [start, compromise] : [start]; // drawn over the dots
    return nearest(marked, away, 3) || nearest([...drawn, start], away, 5) ||
      nearest([...state.shown, start], away, 24);
  });
  return () => drawMarks(chart, place);
}

export function startScatter() {
  const offered = [...measures, ...variables];
  let [across, up] = objectives.length > 1 ? objectives
    : [...variables.slice(0, 1), ...offered, ...offered];
  const zoom = d3.select("#zoom");
  let mark = () => {};
  const draw = () => {
    mark = drawScatter(across, up, zoom.property("checked"));
    mark();
  };
  columnMenu("#across", offered, across, column => {
    across = column;
    draw();
  });
  columnMenu("#up", offered, up, column => {
    up = column;
    draw();
  });
  zoom.on("change", draw);
  listen(["layout", "filter", "colour"], draw);
  listen(["choice"], () => mark());
}
