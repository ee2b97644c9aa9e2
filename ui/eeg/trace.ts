import { clamp } from '../../src/dsp/descriptive.js';
import type { Box, Pen } from '../draw/pen.js';
import type { TimeAxis } from '../draw/time-axis.js';
import type { Strip } from './strip.js';

/** How far a trace may swing into its neighbours, in rows. */
const REACH = 1.5;

interface Placement {
  readonly strip: Strip;
  readonly index: number;
  readonly axis: TimeAxis;
  readonly row: Box;
  /** The voltage that spans the row's height; negative for negative up. */
  readonly rowUv: number;
  /** How far it may swing however narrow its row is. */
  readonly reachPixels?: number;
}

/** Strokes one trace by the extremes of each pixel, so that no peak is lost and the cost does not grow with the rate. */
export function drawTrace(
  context: CanvasRenderingContext2D,
  { strip, index, axis, row, rowUv, reachPixels = 0 }: Placement,
): void {
  const reach = Math.max(REACH, reachPixels / row.height);
  const { rateHz, firstSample, endSample } = strip;
  const values = strip.values[index];
  const step = Math.max(1, Math.round(rateHz / (axis.pixelsPerSecond * devicePixelRatio)));
  // Groups are counted from the night's first sample, or the trace would shimmer as it scrolls.
  const from = Math.ceil(Math.max(firstSample, axis.stretch.fromSeconds * rateHz) / step) * step;
  const to = Math.min(endSample, Math.ceil(axis.stretch.toSeconds * rateHz));
  const fit = strip.traces[index].band === 'other' && fitted(values.subarray(from - firstSample, to - firstSample));
  const { level, span } = fit || { level: 0, span: rowUv };
  const plot = (at: number): void => {
    const rows = clamp((values[at] - level) / span, -reach, reach);
    context.lineTo(axis.x((firstSample + at) / rateHz), row.top + row.height * (0.5 - rows));
  };
  for (let start = from - firstSample, end = to - firstSample; start < end; start += step) {
    let [low, high] = [start, start];
    for (let at = start + 1; at < Math.min(end, start + step); at++) {
      if (values[at] < values[low]) low = at;
      if (values[at] > values[high]) high = at;
    }
    if (Number.isNaN(values[start])) {
      context.stroke();
      context.beginPath();
    }
    plot(Math.min(low, high));
    if (low !== high) plot(Math.max(low, high));
  }
  context.stroke();
}

function fitted(values: Float32Array): { level: number; span: number } {
  const low = values.reduce((least, value) => (value < least ? value : least), Infinity);
  const high = values.reduce((most, value) => (value > most ? value : most), -Infinity);
  return { level: (low + high) / 2, span: 1.2 * (high - low) || 1 };
}

/** A bar of 75 µV, the height that makes a slow wave, or the nearest that fits. */
export function drawScale(pen: Pen, row: Box, { rowUv, negativeUp }: { rowUv: number; negativeUp: boolean }): void {
  const barUv = [500, 75, 20, 10].find((uv) => uv <= rowUv * 0.75) ?? 10;
  const height = (row.height * barUv) / rowUv;
  const bottom = row.top + row.height;
  pen.fill({ left: 0, top: bottom - height, width: 2, height }, { colour: 'muted' });
  pen.text(`${negativeUp ? '−' : '+'}${barUv} µV`, [0, bottom + 11]);
}
