import { customElement } from 'lit/decorators.js';
import { endOf, type Span } from '../../src/core/span.js';
import { lookedAtSpans } from '../../src/scoring/coverage.js';
import { drawHypnogram } from '../draw/hypnogram-lane.js';
import { drawLanes, triggerLane, type Lane } from '../draw/lanes.js';
import type { Box, Ink, Pen } from '../draw/pen.js';
import { drawSpectrogram } from '../draw/spectrogram-lane.js';
import { TimeAxis } from '../draw/time-axis.js';
import { SessionPlot } from './view.js';

const NREM = ['N2', 'N3'] as const;

/** The whole night. A click or a drag leads to that page. */
@customElement('overview-plot')
export class OverviewPlot extends SessionPlot {
  protected readonly watches = ['cursor', 'overview', 'scoring', 'settings'] as const;
  protected readonly description = 'The whole night: hypnogram, spectrogram and marks';
  private axis: TimeAxis | undefined;

  constructor() {
    super();
    const follow = (event: PointerEvent): void => {
      if (event.type === 'pointerdown') this.setPointerCapture(event.pointerId);
      if (this.axis && event.buttons === 1) this.session.cursor.goTo(this.axis.timeAt(event.offsetX));
    };
    for (const type of ['pointerdown', 'pointermove'] as const) this.addEventListener(type, follow);
  }

  protected draw(pen: Pen, box: Box): void {
    const { cursor, clock, stages, compared, agreement, scoring, spectrogram, view } = this.session;
    const axis = (this.axis = new TimeAxis(box, { fromSeconds: 0, toSeconds: cursor.durationSeconds }));
    const bars = (label: string, ...kinds: [readonly Span[], Ink['colour']][]): Lane => ({
      pixels: 7,
      draw(lane) {
        axis.drawLabel(pen, label, lane.top + lane.height / 2);
        for (const [marks, colour] of kinds) {
          for (const mark of marks) pen.fill(axis.span(mark.onsetSeconds, endOf(mark), lane), { colour });
        }
      },
    });
    const other = compared?.stages;
    const lanes: (Lane | null | false | undefined)[] = [
      { draw: (lane) => drawHypnogram(pen, axis, lane, stages, NREM), share: 1 },
      scoring && scoring.startedFrom !== 'blank' && bars('Looked at', [lookedAtSpans(scoring), 'good']),
      agreement && bars('Differ', [agreement.differences, 'alarm']),
      other && { draw: (lane) => drawHypnogram(pen, axis, lane, other, NREM), share: 1 },
      { draw: (lane) => spectrogram && drawSpectrogram(pen, axis, lane, spectrogram), share: 1 },
      scoring && bars('Marks', [scoring.artifacts, 'muted'], [scoring.arousals, 'arousal']),
      view.triggers.length > 0 && triggerLane(pen, axis, view.triggers),
    ];
    this.classList.toggle('comparing', !!other);
    axis.drawTimes(pen, clock);
    drawLanes(
      axis,
      lanes.filter((lane) => !!lane),
    );
    axis.drawFrame(pen, cursor.stretch());
    this.dataset.complete = String(spectrogram !== null);
  }
}
