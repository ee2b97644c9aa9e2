import type { Alarm } from '../../src/night/night.js';
import type { HelloMessage } from '../../src/wire/messages.js';
import { capitalised } from '../format.js';
import type { Connection } from '../state/connection.js';

export interface ShownAlarm extends Omit<Alarm, 'kind'> {
  /** Null for the one that only the page can raise. */
  readonly kind: Alarm['kind'] | null;
  readonly title: string;
}

/** Where the kind's own name would not do. */
const TITLES: Partial<Record<Alarm['kind'], string>> = {
  implausible_scale: 'Implausible voltages',
  bursts: 'Data in bursts',
  other_stream: 'Another stream',
  override_contradicted: 'Stage contradicted',
  override_withholds: 'Stage contradicted',
  baseline_doubted: 'Baseline in doubt',
  polarity: 'EEG upside down',
  resumed: 'Night resumed',
};

function serverLost({ terminal }: HelloMessage): string {
  const other = terminal
    ? 'press Ctrl+C in the terminal that runs the night'
    : 'try the dashboard on the computer that runs the night';
  return `This page cannot stop stimulation. To stop it, switch the stimulator off, or ${other}. Reconnecting…`;
}

/** Those that nobody has acknowledged come first. */
export function alarmsNow({ night, link }: Connection): ShownAlarm[] {
  if (night.status.ended) return [];
  if (link === 'lost') {
    return [{ kind: null, title: 'Server lost', message: serverLost(night.hello), sinceSeconds: night.timeSeconds }];
  }
  const { alarms, finishedAlarms = [] } = night.status;
  return [...alarms, ...finishedAlarms]
    .map((alarm) => ({ ...alarm, title: TITLES[alarm.kind] ?? capitalised(alarm.kind.replaceAll('_', ' ')) }))
    .sort((a, b) => Number(a.acknowledged ?? false) - Number(b.acknowledged ?? false));
}
