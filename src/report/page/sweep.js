/* A grid of designs: curves for one variable, a heat map for two. */
import {INK, drawAxes, drawMarks, makePickable, newChart, palette, scaleOf, underlay}
  from "./chart.js";
import {designs, limits, listen, measures, nearest, state, variables} from "./model.js";
import {labelOf} from "./words.js";

const CURVE_INK = "#1864ab";
const MOST_DOTS = 400;

/** @param {Drawing} host @param {Column} measure */
function drawCurve(host, measure) {
  const [varied] = variables;
  const chart = newChart(host, 190, {left: 54, top: 24});
  const x = scaleOf(varied, designs, [chart.left, chart.right]);
  const y = scaleOf(measure, designs, [chart.bottom, chart.top], 0.08);
  const place = (/** @type {Design} */ design) =>
    [x(design.values[varied.index]), y(design.values[measure.index])];
  drawAxes(chart, x, varied, y, "");
  chart.svg.append("text").attr("class", "heading").attr("x", chart.left).attr("y", 14)
    .text(labelOf(measure.name));
  for (const level of Object.values(limits[measure.name] || {}).map(y)) {
    if (level > chart.top && level < chart.bottom) {
      chart.svg.append("path").attr("class", "limit")
        .attr("d", `M${chart.left} ${level}H${chart.right}`);
    }
  }
  if (!varied.words) {
    const points = designs.map(place).sort((a, b) => a[0] - b[0]);
    chart.svg.append("path").attr("class", "curve").attr("stroke", CURVE_INK).attr("d",
      d3.line().defined((/** @type {number[]} */ point) => Number.isFinite(point[1]))(points));
  }
  const stride = Math.ceil(state.shown.length / MOST_DOTS);
  for (const design of state.shown.filter((_, i) => i % stride === 0)) {
    const [left, top] = place(design);
    if (Number.isFinite(top)) {
      chart.svg.append("circle").attr("cx", left).attr("cy", top).attr("r", 2.8)
        .attr("stroke", CURVE_INK).attr("fill", design.feasible ? CURVE_INK : "#fff");
    } else if (design.error !== null) {
      chart.svg.append("text").attr("class", "label").attr("x", left).attr("y", chart.bottom - 2)
        .text("×");
    }
  }
  makePickable(chart, [varied, measure], left =>
    nearest(state.shown, design => Math.abs(x(design.values[varied.index]) - left)));
  return () => drawMarks(chart, place);
}

function drawCurves() {
  const host = d3.select("#plot").text("").classed("curves", true);
  const marks = measures.map(() => host.append("div"))
    .map((cell, i) => drawCurve(cell, measures[i]));
  return () => marks.forEach(mark => mark());
}

/**
 * A scale for a variable, and the two edges of the cell of each of its values.
 * @param {Column} column @param {number[]} pixels
 */
function cellsOf(column, pixels) {
  const levels = [...new Set(designs.map(design => design.values[column.index]))]
    .sort((a, b) => a - b);
  const last = levels.length - 1;
  const padded = last ? [2 * levels[0] - levels[1], ...levels, 2 * levels[last] - levels[last - 1]]
    : [levels[0] - 1, levels[0], levels[0] + 1];
  const borders = padded.slice(1).map((value, i) => (value + padded[i]) / 2);
  const scale = d3.scaleLinear([borders[0], borders[last + 1]], pixels);
  const edges = new Map(levels.map((value, i) =>
    [value, [borders[i], borders[i + 1]].map(at => Math.round(scale(at)))]));
  return {scale, edges: (/** @type {Design} */ design) =>
    edges.get(design.values[column.index]) || []};
}

function drawHeatMap() {
  const [across, up] = variables;
  const host = d3.select("#plot");
  const chart = newChart(host, Math.min(400, Math.max(300, host.node().clientWidth * 0.6)));
  const x = cellsOf(across, [chart.left, chart.right]);
  const y = cellsOf(up, [chart.bottom, chart.top]);
  drawAxes(chart, x.scale, across, y.scale, up);
  chart.svg.classed("heat", true);
  const pen = underlay(chart);
  const colour = palette();
  const shown = new Set(state.shown);
  for (const design of designs) {
    const [[left, right], [bottom, top]] = [x.edges(design), y.edges(design)];
    pen.globalAlpha = shown.has(design) ? 1 : 0.15;
    pen.fillStyle = design.error === null ? colour(design) : INK.muted;
    pen.fillRect(left, top, right - left, bottom - top);
    if (!design.feasible) {
      const rising = `M${left} ${bottom}L${right} ${top}`;
      const falling = design.error === null ? "" : `M${left} ${top}L${right} ${bottom}`;
      pen.strokeStyle = "#fff";
      pen.lineWidth = Math.min(1.2, (right - left) / 4, (bottom - top) / 4) || 0.25;
      pen.stroke(new Path2D(rising + falling));
    }
  }
  makePickable(chart, [across, up, state.colour], (left, top) => state.shown.find(design => {
    const [sideways, upright] = [x.edges(design), y.edges(design)];
    return left >= sideways[0] && left < sideways[1] && top >= upright[1] && top < upright[0];
  }));
  return () => drawMarks(chart, design =>
    [x.scale(design.values[across.index]), y.scale(design.values[up.index])]);
}

export function startSweep() {
  let mark = () => {};
  listen(["layout", "filter", "colour"], () => {
    mark = variables.length === 1 ? drawCurves() : drawHeatMap();
    mark();
  });
  listen(["choice"], () => mark());
}
