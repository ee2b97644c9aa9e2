import { customElement } from 'lit/decorators.js';
import { endOf, type Span } from '../../src/core/span.js';
import { clamp } from '../../src/dsp/descriptive.js';
import { CAPTION_HEIGHT, drawMarks, drawMoments } from '../draw/marks.js';
import type { Box, Ink, Pen } from '../draw/pen.js';
import { GUTTER, TimeAxis } from '../draw/time-axis.js';
import type { Trace } from '../eeg/montage.js';
import type { Strip } from '../eeg/strip.js';
import { drawTrace } from '../eeg/trace.js';
import * as drawing from './page-drawing.js';
import type { Settings } from './state/settings.js';
import { PIXELS_PER_MM } from './state/traces.js';
import { SessionPlot } from './view.js';

const MARK_LISTS = ['arousals', 'artifacts'] as const;
/** A shorter drag is a click. */
const DRAG_PIXELS = 5;
/** At the usual scale, a wave of 210 µV either way is drawn whole among any number of channels. */
const REACH_PIXELS = 30 * PIXELS_PER_MM;
const COLOURS = { eeg: 'text', eog: 'good', emg: 'trace', ecg: 'trace', other: 'trace', sigma: 'sigma' } as const;

interface Drag {
  readonly fromX: number;
  readonly toX: number;
  readonly row: number;
  readonly tool: Settings['tool'];
}

/** One page of EEG. A drag marks or measures, and a click selects a channel or a mark. */
@customElement('page-plot')
export class PagePlot extends SessionPlot {
  protected readonly watches = ['cursor', 'page', 'scoring', 'selection', 'settings'] as const;
  protected readonly description = 'One page of EEG, with its stage and its marks';
  private drawn: { axis: TimeAxis; traces: readonly Trace[]; rowHeight: number } | undefined;
  private drag: Drag | null = null;

  constructor() {
    super();
    this.addEventListener('pointerdown', (event) => this.press(event));
    this.addEventListener('pointermove', ({ offsetX, buttons }) => {
      if (!this.drag || buttons !== 1) return;
      this.drag = { ...this.drag, toX: offsetX };
      this.paintSoon();
    });
    this.addEventListener('pointerup', () => this.release());
    this.addEventListener('pointercancel', () => (this.drag = null));
  }

  /** The scorer's marks are made by dragging; otherwise a drag is a ruler. */
  private get tool(): Settings['tool'] {
    return this.session.editor ? this.store.settings.tool : 'measure';
  }

  protected draw(pen: Pen, box: Box): void {
    const { session } = this;
    const { cursor, pages, view } = session;
    const axis = new TimeAxis(box, cursor.stretch());
    const { area, stretch } = axis;
    // A ruler belongs to the page that it was drawn on.
    if (JSON.stringify(this.drawn?.axis.stretch) !== JSON.stringify(stretch)) this.drag = null;
    const strip = pages.shown;
    const traces = strip?.traces ?? session.traces.at(cursor.seconds);
    const rowHeight = (area.height - CAPTION_HEIGHT) / traces.length;
    const rows = traces.map((_, index) => ({ ...area, top: CAPTION_HEIGHT + index * rowHeight, height: rowHeight }));
    this.drawn = { axis, traces, rowHeight };
    drawing.drawSeconds(pen, axis, session);
    pen.within(area, () => {
      drawing.drawStages(pen, axis, session);
      drawMarks(pen, axis, drawing.loggedMarks(axis, session), rows);
      this.drawScorersMarks(pen, axis);
      if (strip) this.drawTraces(pen, axis, strip, rows);
      drawMoments(pen, axis, view.triggers, view.notes);
      const dragged = this.dragged();
      if (!this.drag || !dragged) return;
      if (this.drag.tool !== 'measure') drawing.drawScorersMark(pen, axis, this.drag.tool, dragged, true);
      else if (strip && this.drag.row < rows.length)
        drawing.drawRuler(pen, axis, dragged, rows[this.drag.row], strip, this.drag.row);
    });
    traces.forEach((trace, index) => this.drawLabel(pen, trace, rows[index]));
    if (pages.problem) pen.text(pages.problem, [area.left + 8, area.height / 2], { colour: 'alarm', size: 13 });
    this.dataset.shownSeconds = strip ? `${stretch.fromSeconds}-${stretch.toSeconds}` : '';
  }

  private isBad({ signal, reference }: Trace): boolean {
    return [signal, ...reference].some((each) => typeof each === 'number' && this.session.isBad(each));
  }

  private drawTraces(pen: Pen, axis: TimeAxis, strip: Strip, rows: readonly Box[]): void {
    const { traces } = this.session;
    const sign = this.store.settings.negativeUp ? -1 : 1;
    const eeg = strip.traces.filter((trace) => traces.kindOf(trace) === 'eeg' && !this.isBad(trace));
    // Slow waves are measured over the front of the head.
    const frontal = eeg.find(({ label }) => /^F/i.test(label)) ?? eeg.at(0);
    const rowUv = (trace: Trace): number => traces.uvIn(rows[0].height, trace);
    if (frontal) drawing.drawSlowWaveLines(pen, rows[strip.traces.indexOf(frontal)], rowUv(frontal));
    strip.traces.forEach((trace, index) => {
      const ink: Ink = this.isBad(trace)
        ? { colour: 'faint', opacity: 0.5 }
        : { colour: COLOURS[traces.kindOf(trace)] };
      drawTrace(pen.dip(ink), {
        strip,
        index,
        axis,
        row: rows[index],
        rowUv: sign * rowUv(trace),
        reachPixels: REACH_PIXELS,
      });
    });
  }

  private drawScorersMarks(pen: Pen, axis: TimeAxis): void {
    const { scoring, selection } = this.session;
    for (const list of MARK_LISTS) {
      for (const mark of scoring?.[list].filter((each) => drawing.overlaps(axis, each)) ?? []) {
        drawing.drawScorersMark(pen, axis, list, mark, !!selection && 'mark' in selection && selection.mark === mark);
      }
    }
  }

  private drawLabel(pen: Pen, trace: Trace, row: Box): void {
    const { selection, traces } = this.session;
    const [bad, roomy, y] = [this.isBad(trace), row.height >= 30, row.top + row.height / 2];
    if (selection && 'trace' in selection && selection.trace.label === trace.label) {
      pen.fill({ ...row, left: 0, width: GUTTER - 4 }, { colour: 'good', opacity: 0.2 });
    }
    const place = { align: 'right', room: GUTTER - 8 } as const;
    const scale = trace.band === 'other' ? '' : drawing.scaleInWords(traces.uvPerMm(trace));
    pen.text(bad && !roomy ? `Bad: ${trace.label}` : trace.label, [GUTTER - 8, roomy ? y - 6 : y], {
      ...place,
      colour: bad ? 'alarm' : 'text',
    });
    if (roomy) pen.text(bad ? 'bad' : scale, [GUTTER - 8, y + 7], { ...place, size: 10 });
  }

  /** Null for a click. */
  private dragged(): Span | null {
    const { drag, drawn } = this;
    if (!drag || !drawn || Math.abs(drag.toX - drag.fromX) < DRAG_PIXELS) return null;
    const { axis } = drawn;
    const last = Math.min(axis.stretch.toSeconds, this.session.cursor.durationSeconds);
    const [from, to] = [drag.fromX, drag.toX]
      .sort((a, b) => a - b)
      .map((x) => clamp(Math.round(100 * axis.timeAt(x)) / 100, 0, last));
    return to > from ? { onsetSeconds: from, durationSeconds: to - from } : null;
  }

  private press({ offsetX, offsetY, button, pointerId }: PointerEvent): void {
    if (!this.drawn || button !== 0) return;
    const { traces, rowHeight } = this.drawn;
    const row = clamp(Math.floor((offsetY - CAPTION_HEIGHT) / rowHeight), 0, traces.length - 1);
    const { selection } = this.session;
    if (offsetX < GUTTER) {
      const again = selection && 'trace' in selection && selection.trace.label === traces[row].label;
      this.drag = null;
      return this.session.select(again ? null : { trace: traces[row] });
    }
    this.setPointerCapture(pointerId);
    this.drag = { fromX: offsetX, toX: offsetX, row, tool: this.tool };
  }

  private release(): void {
    const { drag, drawn, session, tool } = this;
    const dragged = this.dragged();
    // A ruler stays until the next click or page.
    if (!drag || !drawn || (dragged && tool === 'measure')) return;
    this.drag = null;
    if (dragged && tool !== 'measure') return session.mark(tool, dragged);
    const seconds = drawn.axis.timeAt(drag.fromX);
    const under = MARK_LISTS.flatMap((list) => session.scoring?.[list].map((mark) => ({ list, mark })) ?? []);
    session.select(under.find(({ mark }) => mark.onsetSeconds <= seconds && seconds <= endOf(mark)) ?? null);
  }
}
