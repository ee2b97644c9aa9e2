/** A running night in the terminal. It reads the same blinded streams as the dashboard. */
import { formatClock } from '../core/clock.js';
import { counted } from '../core/wording.js';
import { describeSummary } from '../archive/describe.js';
import type { LoopState, OwnedNight, ShownEvent } from '../night/night.js';
import { GUARDS, HOLDS } from '../protocol/reasons.js';
import { describeTarget } from '../protocol/targets.js';
import { COUNT_EVERY_SECONDS } from '../wire/concealed-count.js';
import { columns, print, progress, say, warn } from './terminal.js';

function stateLine({ timeSeconds, stage, phase, gate, hold }: LoopState, concealed: boolean): string {
  const phaseText = phase
    ? `${phase.phaseDeg.toFixed(0)}° ± ${phase.sdDeg.toFixed(0)}°`
    : concealed
      ? 'concealed'
      : 'n/a';
  const waiting = concealed && hold === 'phase' ? 'The gate is open.' : HOLDS[hold];
  return `${formatClock(timeSeconds)}  ${stage}  phase ${phaseText}  ${gate === 'open' ? waiting : GUARDS[gate]}`;
}

function eventLine({ type, trigger, text, ongoing, durationSeconds }: ShownEvent): string | null {
  if (trigger) {
    const aim = Number.isNaN(trigger.targetDeg) ? '' : ` at ${describeTarget(trigger.targetDeg)}`;
    return `${type} ${trigger.number}${aim}: ${trigger.delivery}`;
  }
  if (type === 'gap') return ongoing ? null : `gap of ${durationSeconds.toFixed(3)} s: ${text}`;
  return type === 'command' || type === 'marker' || type === 'move' ? `${type}: ${text}` : null;
}

function alarmLine({ alarm, text }: ShownEvent): string | null {
  if (!alarm) return null;
  return alarm.over ? `The alarm "${alarm.kind.replace('_', ' ')}" is over.` : `ALARM: ${text}`;
}

/** @param hurried The night runs too fast for a line at each event to be of use. */
export function narrate(night: OwnedNight, hurried: boolean): void {
  const concealed = night.info.concealed !== undefined;
  let [seeking, warned] = [false, 0];
  const count = { triggers: 0, undelivered: 0 };
  night.rewound$.subscribe(() => Object.assign(count, { triggers: 0, undelivered: 0 }));
  night.status$.subscribe(({ playback, warnings = [] }) => {
    seeking = playback?.seeking ?? false;
    warnings.slice(warned).forEach(warn);
    warned = warnings.length;
  });
  // Every second of a fast replay comes by here, so its line is made only now and then.
  night.states$.subscribe((state) => {
    if (concealed && !(hurried || seeking) && state.timeSeconds % COUNT_EVERY_SECONDS === 0) {
      const lost = count.undelivered > 0 ? `, ${count.undelivered} not delivered` : '';
      say(`${formatClock(state.timeSeconds)}  ${counted(count.triggers, 'trigger')} so far${lost}`);
    }
    if (!(hurried || seeking) || state.timeSeconds % 100 === 0)
      progress(stateLine(state, concealed), hurried ? 5000 : 60_000);
  });
  night.events$.subscribe((event) => {
    if (concealed && event.trigger) {
      count.triggers++;
      if (event.trigger.delivery !== 'sent' && event.trigger.delivery !== 'logged') count.undelivered++;
      return;
    }
    // A resumed night goes through its old alarms too. A replay has only its own.
    const past = seeking && night.info.mode !== 'replay';
    const line = (past ? null : alarmLine(event)) ?? (hurried || seeking ? null : eventLine(event));
    if (line !== null) say(`${formatClock(event.onsetSeconds)}  ${line}`);
  });
  night.summary$.subscribe((summary) => {
    print(
      ['', ...describeSummary(summary).map((rows) => `${columns(rows)}\n`), `Archive: ${night.info.archivePath}`].join(
        '\n',
      ),
    );
  });
}
