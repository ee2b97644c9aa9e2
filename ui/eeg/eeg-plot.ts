import { customElement } from 'lit/decorators.js';
import { FAULT_NAMES } from '../../src/wire/electrode-grade.js';
import { CAPTION_HEIGHT, drawMarks, drawMoments, drawTrigger } from '../draw/marks.js';
import type { Box, Ink, Pen } from '../draw/pen.js';
import { Plot } from '../draw/plot.js';
import { GUTTER, TimeAxis } from '../draw/time-axis.js';
import type { Trace } from './montage.js';
import type { Strip } from './strip.js';
import { drawScale, drawTrace } from './trace.js';

const LEAST_ROW_HEIGHT = 22;
const SIGMA_MAGNIFICATION = 2;

@customElement('eeg-plot')
export class EegPlot extends Plot {
  protected readonly watches = ['eeg', 'look', 'settings', 'journal'] as const;
  protected readonly description = 'EEG traces, with spindles, slow waves, arousals and triggers marked';

  protected draw(pen: Pen, box: Box): void {
    const { eeg, look, night, settings, connection } = this.store;
    const { strip, problem } = eeg;
    if (!strip) return;
    this.style.setProperty('--needed-height', `${strip.traces.length * LEAST_ROW_HEIGHT + 2 * CAPTION_HEIGHT}px`);
    const axis = new TimeAxis(box, look.stretch(strip.endSample / strip.rateHz));
    const { area, stretch } = axis;
    const height = (area.height - CAPTION_HEIGHT) / strip.traces.length;
    const rows = strip.traces.map((_, index) => ({ ...area, top: CAPTION_HEIGHT + index * height, height }));
    // Shaded, spindles and slow waves would point out the answers to a concealed night's stimuli.
    const marks = night
      .marksBetween(stretch.fromSeconds, stretch.toSeconds)
      .filter(({ kind }) => !night.info.concealed || (kind !== 'spindle' && kind !== 'slow_wave'));
    axis.drawTimes(pen, night.clock);
    pen.within(area, () => {
      drawMarks(pen, axis, marks, rows);
      this.drawTraces(pen, axis, strip, rows);
      this.drawOriginals(pen, axis);
      drawMoments(pen, axis, night.triggers, night.log);
    });
    drawScale(pen, rows[rows.length - 1], settings);
    strip.traces.forEach((trace, index) => this.drawLabel(pen, trace, index, rows[index]));
    const from = Math.max(stretch.fromSeconds, strip.firstSample / strip.rateHz);
    const to = Math.min(stretch.toSeconds, strip.endSample / strip.rateHz);
    this.dataset.shownSeconds = `${Math.round(from)}-${Math.round(to)}`;
    const closed = night.status.ended
      ? 'sigmaloop has closed. To see this EEG, open the night with sigmaloop review.'
      : 'Without the server, earlier EEG cannot be shown.';
    const excuse = connection.link === 'lost' && to <= from ? closed : problem;
    if (excuse) pen.text(excuse, [area.left + 8, area.height / 2], { colour: 'alarm', size: 13 });
  }

  private drawTraces(pen: Pen, axis: TimeAxis, strip: Strip, rows: readonly Box[]): void {
    const { settings } = this.store;
    strip.traces.forEach(({ band }, index) => {
      const rowUv = settings.rowUv / (band === 'sigma' ? SIGMA_MAGNIFICATION : 1);
      const context = pen.dip({ colour: index === 0 ? 'text' : band === 'sigma' ? 'sigma' : 'trace' });
      drawTrace(context, { strip, index, axis, row: rows[index], rowUv: settings.negativeUp ? -rowUv : rowUv });
    });
  }

  private drawLabel(pen: Pen, { label, signal, band }: Trace, index: number, row: Box): void {
    const { night, look } = this.store;
    const write = (text: string, colour: Ink['colour']): void =>
      pen.text(text, [GUTTER - 8, row.top + row.height / 2], { colour, align: 'right', room: GUTTER - 8 });
    if (band === 'sigma') return write(`Sigma ×${SIGMA_MAGNIFICATION}`, 'sigma');
    const channels =
      look.seconds !== null ? [] : typeof signal === 'number' ? [signal] : night.montageAt(null).channels;
    const faults = channels.map((channel) => night.isInUse(channel) && night.electrodes.at(channel)?.fault);
    const fault = faults.find(Boolean);
    if (fault) write(`${FAULT_NAMES[fault]}: ${label}`, 'alarm');
    else write(label, index === 0 ? 'text' : 'muted');
  }

  private drawOriginals(pen: Pen, axis: TimeAxis): void {
    for (const trigger of axis.visible(this.store.night.info.originalTriggers)) {
      const x = axis.x(trigger.onsetSeconds);
      pen.vertical(x, { ...axis.area, top: 9 }, { colour: 'text', opacity: 0.6, dash: [5, 4] });
      drawTrigger(pen, axis, trigger, 0, true);
      pen.text('Original', [x - 8, 6], { align: 'right' });
    }
  }
}
