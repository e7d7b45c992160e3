/* Parallel coordinates. Dragging along an axis filters the designs of every view. */
import {INK, markedDesigns, newChart, palette, scaleOf, underlay, withTicks} from "./chart.js";
import {designs, listen, measures, refilter, start, state, variables} from "./model.js";
import {labelOf, titleOf, unitOf} from "./words.js";

const AXIS_SPACING = 50;
const MOST_LINES = 3000;

/** @param {Column} column */
function headingLines(column) {
  /** @type {string[]} */
  const lines = [];
  for (const word of titleOf(column.name).split(" ")) {
    const joined = `${lines[lines.length - 1]} ${word}`;
    lines.push(lines.length && joined.length <= 9 ? `${lines.pop()} ${word}` : word);
  }
  return [...lines, unitOf(column.name)];
}

/** @param {Chart} chart @param {Column} column @param {number} x @param {Scale} y */
function drawBrushAxis(chart, column, x, y) {
  const group = chart.svg.append("g").attr("class", "axis upright")
    .attr("data-column", column.name).attr("transform", `translate(${x},0)`)
    .call(withTicks(d3.axisLeft(y).tickSizeInner(3), 4, column));
  group.append("title").text(labelOf(column.name));
  headingLines(column).reverse().forEach((line, i) => group.append("text").text(line)
    .attr("class", `label ${column.sense ? "goal" : ""}`).attr("y", chart.top - 8 - 11 * i));
  const brush = d3.brushY().extent([[-14, chart.top], [14, chart.bottom]]);
  const handle = group.append("g").call(brush);
  const range = state.brushes.get(column);
  if (range) {
    handle.call(brush.move, range.map(y).reverse());
  }
  brush.on("brush end", () => {
    if (d3.event.selection) {
      state.brushes.set(column, d3.event.selection.map(y.invert).reverse());
    } else {
      state.brushes.delete(column);
    }
    refilter();
  });
}

/**
 * An even share of the designs, if they are more than can be told apart.
 * @param {Design[]} all
 */
function legible(all) {
  const share = MOST_LINES / all.length;
  return all.filter((_, i) => (i * i * Math.SQRT2) % 1 < share);
}

function drawParallel() {
  const axes = [...variables, ...measures];
  const host = d3.select("#parallel").style("min-width", `${AXIS_SPACING * axes.length + 20}px`);
  const top = 10 + 11 * Math.max(...axes.map(column => headingLines(column).length));
  const chart = newChart(host, top + 190, {left: 44, right: 28, top, bottom: 8});
  const x = d3.scalePoint(d3.range(axes.length), [chart.left, chart.right]);
  const all = [...designs, start];
  const ys = axes.map(column => scaleOf(column, all, [chart.bottom, chart.top], 0.02));
  const line = d3.line().defined((/** @type {number[]} */ point) => Number.isFinite(point[1]));
  const points = (/** @type {Design} */ design) =>
    axes.map((column, i) => [x(i), ys[i](design.values[column.index])]);
  const marks = chart.svg.append("g");
  axes.forEach((column, i) => drawBrushAxis(chart, column, x(i), ys[i]));
  const [behind, pen] = [underlay(chart), underlay(chart)];
  /** @param {CanvasRenderingContext2D} on @param {Design} design @param {string} ink */
  const stroke = (on, design, ink) => {
    on.beginPath();
    line.context(on)(points(design));
    on.strokeStyle = ink;
    on.stroke();
  };
  legible(designs).forEach(design => stroke(behind, design, "#eceff3"));
  return {
    lines() {
      const colour = palette();
      const drawn = legible(state.shown);
      pen.clearRect(0, 0, chart.width, chart.height);
      pen.globalAlpha = Math.max(0.12, Math.min(0.8, 7 / Math.sqrt(drawn.length)));
      drawn.forEach(design => stroke(pen, design, colour(design)));
      d3.select("#sampled").property("hidden", drawn.length === state.shown.length);
    },
    marks() {
      marks.text("");
      for (const [design, role] of markedDesigns()) {
        const path = line.context(null)(points(design));
        marks.append("path").attr("class", "halo").attr("d", path);
        marks.append("path").attr("class", `trace ${role}`).attr("d", path)
          .attr("stroke", INK[role]);
      }
    },
  };
}

export function startParallel() {
  let view = {lines() {}, marks() {}};
  let frame = 0;
  const draw = () => {
    view = drawParallel();
    view.lines();
    view.marks();
  };
  listen(["layout"], draw);
  listen(["filter", "colour"], () => {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => view.lines());
  });
  listen(["choice"], () => view.marks());
  d3.select("#clear").on("click", () => {
    state.brushes.clear();
    refilter();
    draw();
  });
}
