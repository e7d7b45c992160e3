/* Waveforms over rotor position, and their spectra, from the solver's Fourier series. */
import {drawAxes, newChart} from "./chart.js";
import {addSwatch, circuitInk} from "./section.js";
import {numberText} from "./words.js";

const WAVE_INK = "#1864ab";
const WAVE_MARGINS = {left: 54, right: 10, top: 6, bottom: 38};

/** @typedef {{order: number, size: number, phase: number}} Harmonic */

/** @param {Terms} terms @returns {Harmonic[]} */
function harmonicsOf(terms) {
  return Array.from({length: terms.length / 3}, (_, i) => {
    const [order, real, imaginary] = terms.slice(3 * i, 3 * i + 3);
    return {order, size: Math.hypot(real, imaginary), phase: Math.atan2(imaginary, real)};
  });
}

/**
 * [degrees, value] pairs.
 * @param {Harmonic[]} harmonics @param {number} span in degrees
 */
function waveOf(harmonics, span) {
  const cycles = Math.max(0, ...harmonics.map(({order}) => order)) * span / 360;
  const count = Math.round(Math.min(4000, Math.max(240, 8 * cycles)));
  return Array.from({length: count + 1}, (_, i) => {
    const degrees = span * i / count;
    return [degrees, harmonics.reduce((sum, {order, size, phase}) =>
      sum + size * Math.cos(order * degrees * Math.PI / 180 + phase), 0)];
  });
}

/** @param {Drawing} host @param {[string, Terms][]} traces inks and series @param {number} span */
function drawWaveform(host, traces, span) {
  const chart = newChart(host, 165, WAVE_MARGINS);
  const lines = traces.map(([, terms]) => waveOf(harmonicsOf(terms), span));
  const [low, high] = d3.extent(lines.flat().map(point => point[1]));
  const margin = (high - low) / 12 || Math.abs(high) / 100 || 1;
  const x = d3.scaleLinear([0, span], [chart.left, chart.right]);
  const y = d3.scaleLinear([low - margin, high + margin], [chart.bottom, chart.top]);
  drawAxes(chart, x, "Rotor position (°)", y, "");
  lines.forEach((points, i) => chart.svg.append("path").attr("class", "curve")
    .attr("stroke", traces[i][0])
    .attr("d", d3.line()(points.map(([degrees, value]) => [x(degrees), y(value)]))));
}

/**
 * Without the mean.
 * @param {Drawing} host @param {[string, Terms]} trace @param {Waves} waves
 */
function drawSpectrum(host, [ink, terms], {periods, repeats}) {
  const chart = newChart(host, 165, WAVE_MARGINS);
  const all = harmonicsOf(terms).filter(({order}) => order > 0);
  const largest = Math.max(0, ...all.map(({size}) => size)) || 1;
  const reach = 1.08 * Math.max(13,
    ...all.filter(({size}) => size > largest / 100).map(({order}) => order / periods));
  const x = d3.scaleLinear([0, reach], [chart.left, chart.right]);
  const y = d3.scaleLinear([0, 1.2 * largest], [chart.bottom, chart.top]);
  drawAxes(chart, x, "Electrical order", y, "");
  const width = Math.max(2, Math.min(8, x(repeats / periods) - x(0)));
  for (const {order, size} of all.filter(harmonic => harmonic.order / periods < reach)) {
    const [middle, name] = [x(order / periods), numberText(order / periods)];
    chart.svg.append("rect").attr("class", "bar").attr("fill", ink).attr("width", width)
      .attr("x", middle - width / 2).attr("y", y(size)).attr("height", chart.bottom - y(size))
      .append("title").text(`Order ${name} (${order} per turn): amplitude ${numberText(size)}`);
    if (size === largest) {
      chart.svg.append("text").attr("class", "label").attr("x", middle).attr("y", y(size) - 3)
        .text(name);
    }
  }
}

/** @param {Drawing} host @param {Waves} waves */
export function drawWaves(host, waves) {
  /** @param {string} title @param {[string, Terms][]} traces */
  const addRow = (title, traces) => {
    const heading = host.append("h3").attr("class", "key");
    heading.append("span").text(title);
    const row = host.append("div").attr("class", "wave");
    const [left, right] = [row.append("div"), row.append("div")];
    drawWaveform(left, traces, 360 / waves.repeats);
    drawSpectrum(right, traces[0], waves);
    return heading;
  };
  if (waves.torque) {
    addRow("Torque (N·m)", [[WAVE_INK, waves.torque]]);
  }
  addRow("Cogging torque (N·m)", [[WAVE_INK, waves.cogging]]);
  const phases = Object.entries(waves.emf || waves.linkage || {});
  if (phases.length) {
    const heading = addRow(waves.emf ? "No-load EMF (V)" : "No-load flux linkage (Wb)",
      phases.map(([name, terms]) => [circuitInk(name), terms]));
    phases.forEach(([name]) => addSwatch(heading, circuitInk(name), name));
  }
}
