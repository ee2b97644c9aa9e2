/** What is drawn on a page of EEG besides its traces. */
import { endOf, type Span } from '../../src/core/span.js';
import { CAPTION_HEIGHT, type Mark } from '../draw/marks.js';
import type { Box, Ink, Pen } from '../draw/pen.js';
import { GUTTER, type TimeAxis } from '../draw/time-axis.js';
import type { Strip } from '../eeg/strip.js';
import { CAUSES, STAGE_NAMES, capitalised } from '../format.js';
import type { MarkList } from './state/editor.js';
import type { Session } from './state/session.js';
import { stageOf } from './state/stage-sets.js';

export const MARK_LOOKS: Record<MarkList, { readonly name: string; readonly colour: Ink['colour'] }> = {
  arousals: { name: 'Arousal', colour: 'arousal' },
  artifacts: { name: 'Artefact', colour: 'muted' },
};
/** A slow wave is one that spans these two lines. */
const SLOW_WAVE_UV = 75;

export const scaleInWords = (uvPerMm: number): string => `${Number(uvPerMm.toPrecision(2))} µV/mm`;

export const overlaps = ({ stretch }: TimeAxis, span: Span): boolean =>
  span.onsetSeconds <= stretch.toSeconds && endOf(span) >= stretch.fromSeconds;

export function loggedMarks(axis: TimeAxis, { view }: Session): Mark[] {
  const named = (cause = ''): string | undefined => CAUSES[cause] && capitalised(CAUSES[cause][0]);
  return view.marks.filter((mark) => overlaps(axis, mark)).map((mark) => ({ ...mark, name: named(mark.cause) }));
}

/** A line each second, by which waves are counted, and the clock at every fifth. */
export function drawSeconds(pen: Pen, axis: TimeAxis, { clock }: Session): void {
  const { area, stretch } = axis;
  const every = [1, 5, 10].find((seconds) => seconds * axis.pixelsPerSecond >= 72) ?? 30;
  for (let second = Math.max(0, Math.ceil(stretch.fromSeconds)); second <= stretch.toSeconds; second++) {
    const [x, named] = [axis.x(second), second % every === 0];
    pen.vertical(x, area, named ? { colour: 'faint', opacity: 0.5 } : { colour: 'line' });
    if (named && x < area.left + area.width - 24)
      pen.text(clock.at(second), [x, area.height + 11], { align: 'center' });
  }
}

export function drawSlowWaveLines(pen: Pen, row: Box, rowUv: number): void {
  for (const side of [-0.5, 0.5]) {
    pen.horizontal(row.top + row.height * (0.5 + (side * SLOW_WAVE_UV) / rowUv), row, {
      colour: 'slow',
      opacity: 0.7,
      dash: [2, 4],
    });
  }
}

/** Each epoch's stage, large and pale behind its traces. Its neighbours, where they show, are dimmed. */
export function drawStages(pen: Pen, axis: TimeAxis, { cursor, stages, compared }: Session): void {
  const { area, stretch } = axis;
  const first = Math.max(0, Math.floor(stretch.fromSeconds / cursor.epochSeconds));
  for (let epoch = first; epoch < cursor.epochCount && epoch * cursor.epochSeconds < stretch.toSeconds; epoch++) {
    const span = cursor.spanOf(epoch);
    const box = axis.span(
      Math.max(span.onsetSeconds, stretch.fromSeconds),
      Math.min(endOf(span), stretch.toSeconds),
      area,
    );
    if (epoch !== cursor.epoch) pen.fill(box, { colour: 'faint', opacity: 0.14 });
    const [stage, other] = [stageOf(stages, span), stageOf(compared?.stages ?? [], span)];
    const [x, y] = [box.left + box.width / 2, area.height / 2];
    if (stage !== '?')
      pen.text(STAGE_NAMES[stage], [x, y], { colour: 'good', opacity: 0.2, size: 110, align: 'center' });
    if (other === '?' || other === stage) continue;
    pen.text(`${compared?.name}: ${STAGE_NAMES[other]}`, [x, y + 70], {
      colour: 'alarm',
      size: 16,
      align: 'center',
      room: box.width,
    });
  }
}

export function drawScorersMark(pen: Pen, axis: TimeAxis, list: MarkList, mark: Span, selected: boolean): void {
  const { name, colour } = MARK_LOOKS[list];
  const box = axis.span(mark.onsetSeconds, endOf(mark), axis.area);
  pen.fill(box, { colour, opacity: selected ? 0.34 : 0.18 });
  pen.fill({ ...box, top: CAPTION_HEIGHT - 2, height: 2 }, { colour });
  const text = `${name} ${mark.durationSeconds.toFixed(1)} s`;
  pen.text(text, [Math.max(GUTTER, box.left) + 4, CAPTION_HEIGHT + 8], { colour: 'text', halo: true });
}

/** How long a stretch of one trace is, and how far it swings. */
export function drawRuler(pen: Pen, axis: TimeAxis, span: Span, row: Box, strip: Strip, index: number): void {
  const at = (seconds: number): number => Math.max(0, Math.round(seconds * strip.rateHz) - strip.firstSample);
  const values = strip.values[index]
    .subarray(at(span.onsetSeconds), at(endOf(span)) + 1)
    .filter(Number.isFinite)
    .sort();
  const swing =
    values.length > 0 && strip.traces[index].band !== 'other'
      ? ` · ${Math.round(values[values.length - 1] - values[0])} µV`
      : '';
  const hz = span.durationSeconds <= 4 ? ` · ${(1 / span.durationSeconds).toFixed(1)} Hz` : '';
  const box = axis.span(span.onsetSeconds, endOf(span), row);
  const label = {
    left: Math.min(box.left, axis.area.left + axis.area.width - 150),
    top: Math.max(0, row.top - 15),
    width: 150,
    height: 15,
  };
  pen.fill(box, { colour: 'text', opacity: 0.14 });
  pen.fill(label, { colour: 'panel', opacity: 0.9 });
  pen.text(`${span.durationSeconds.toFixed(2)} s${hz}${swing}`, [label.left + 3, label.top + 8], { colour: 'text' });
}
