import { customElement } from 'lit/decorators.js';
import { STAGES, hypnogramFromEpochs, type Hypnogram, type Stage } from '../../src/core/stage.js';
import { withStage } from '../../src/scoring/scoring.js';
import { SECOND } from '../../src/wire/frames.js';
import { drawHypnogram } from '../draw/hypnogram-lane.js';
import { drawLanes, triggerLane } from '../draw/lanes.js';
import { drawGate } from '../draw/marks.js';
import type { Box, Pen } from '../draw/pen.js';
import { drawSpectrogram } from '../draw/spectrogram-lane.js';
import { TimePlot } from '../draw/time-plot.js';
import type { NightModel } from '../state/night.js';
import { drawDensity } from './density-lane.js';

/** A night of unknown length is given room in steps, so that the picture seldom shifts. */
const STEP_SECONDS = 900;
const EPOCH_SECONDS = 30;

@customElement('night-plot')
export class NightPlot extends TimePlot {
  protected readonly watches = ['history', 'journal', 'look', 'settings'] as const;
  protected readonly description = 'The whole night: hypnogram, spectrogram, spindle density, gate and triggers';
  protected override readonly restMs = 900;

  protected draw(pen: Pen, box: Box): void {
    const { night } = this.store;
    const { mode, durationSeconds, originalTriggers, protocol, concealed } = night.info;
    const { seconds, spectrogram } = night.tables;
    const sofar = Math.min(
      durationSeconds ?? Infinity,
      (Math.floor(night.timeSeconds / STEP_SECONDS) + 1) * STEP_SECONDS,
    );
    const axis = this.drawAxis(pen, box, {
      fromSeconds: 0,
      toSeconds: (mode === 'replay' && durationSeconds) || sofar,
    });
    const allowed: readonly Stage[] = concealed ? ['N2', 'N3'] : protocol.stages;
    drawLanes(axis, [
      { draw: (lane) => drawHypnogram(pen, axis, lane, epochsOf(night), allowed), share: 0.4 },
      { draw: (lane) => drawSpectrogram(pen, axis, lane, spectrogram), share: 0.43 },
      { draw: (lane) => drawDensity(pen, axis, lane, night), share: 0.17 },
      { draw: (lane) => drawGate(pen, axis, lane, seconds.rows, (k) => night.gateWasOpen(k)), pixels: 6 },
      ...(concealed ? [] : [triggerLane(pen, axis, night.triggers)]),
      ...(originalTriggers.length > 0 ? [triggerLane(pen, axis, originalTriggers, true)] : []),
    ]);
    pen.vertical(axis.x(night.timeSeconds), axis.area, { colour: 'muted' });
    this.drawLook(pen);
    this.dataset.shownSeconds = String(seconds.rows);
  }
}

/** Each 30 s epoch has the stage that most of its seconds had. */
function epochsOf({ tables: { seconds } }: NightModel): Hypnogram {
  const stages = Array.from({ length: Math.ceil(seconds.rows / EPOCH_SECONDS) }, (_, epoch) => {
    const counts = STAGES.map(() => 0);
    const end = Math.min(seconds.rows, (epoch + 1) * EPOCH_SECONDS);
    for (let row = epoch * EPOCH_SECONDS; row < end; row++) counts[seconds.at(row, SECOND.stage)]++;
    return STAGES[counts.indexOf(Math.max(...counts))];
  });
  return withStage(
    hypnogramFromEpochs(stages, EPOCH_SECONDS),
    { onsetSeconds: seconds.rows, durationSeconds: EPOCH_SECONDS },
    '?',
  );
}
