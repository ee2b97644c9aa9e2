/** Times, states and messages as the lab's pages write them. */
import { html, type TemplateResult } from 'lit';
import type { ListedNight, NightState } from '../../src/trial/progress.js';
import { type Icon, icon } from '../icons.js';

const DAY = new Intl.DateTimeFormat('en-GB', { day: 'numeric', month: 'short', year: 'numeric', timeZone: 'UTC' });

/** These take the lab's clock, in ISO 8601 without a zone. */
export const day = (time: string): string => DAY.format(new Date(`${time}Z`));
export const hour = (time: string): string => time.slice(11, 16);
export const dayAndHour = (time: string): string => `${day(time)}, ${hour(time)}`;

export const decibels = (levelDb: number): string => `${String(levelDb).replace('-', '−')} dB`;

export const EPILEPSY_ANSWERS = { no: 'No', yes: 'Yes', unsure: 'Not sure' } as const;

export type Tone = 'pass' | 'hold' | 'fail' | 'unknown';

export function result(tone: Tone, text: unknown, shape: Icon = tone): TemplateResult {
  return html`<span class="result ${tone}">${icon(shape)}<span>${text}</span></span>`;
}

const STATES: Record<NightState, [Tone, string, Icon]> = {
  planned: ['unknown', 'Not begun', 'unknown'],
  running: ['pass', 'Recording', 'wave'],
  'cut-off': ['fail', 'Cut off', 'alarm'],
  left: ['hold', 'Done, cut off', 'pass'],
  ended: ['pass', 'Done', 'pass'],
  damaged: ['fail', 'Damaged', 'alarm'],
};

const STANDINGS = { excluded: 'Excluded', missed: 'Missed', withdrawn: 'Withdrawn' } as const;

export const stateOf = ({ state, standing }: ListedNight): TemplateResult =>
  standing ? result('hold', STANDINGS[standing.kind]) : result(...STATES[state]);

/** The field of the set-up that stands for each flag. */
const FIELDS: Readonly<Record<string, string | undefined>> = {
  source: 'Amplifier',
  device: 'Port',
  labels: 'Channel names',
  inputs: 'Inputs in use',
  polarity: 'Polarity',
  gain: 'Gain',
  baud: 'Baud rate',
  rate: 'Sampling rate',
  scale: 'Microvolts a unit',
  board: 'Board',
  'board-param': 'Board parameters',
  stream: 'Stream',
  channel: 'Loop channel',
  reference: 'Reference',
  fallback: 'Fallbacks',
  output: 'Output',
};

/** The devices word their advice for a terminal. */
export function inPageWords(message: string): string {
  return message
    .replace(/; or raise --within/, '')
    .replace(/,? (on their page )?or with "sigmaloop trial \w+"/g, '')
    .replace(
      /the seconds since recording stopped, as in --outage.*/,
      'the minutes since recording stopped, or close the night as it is.',
    )
    .replace(/(?<![\w-])--([a-z][a-z-]*)/g, (flag, name: string) => (FIELDS[name] ? `“${FIELDS[name]}”` : flag))
    .replace(/([Rr])un "sigmaloop devices"/g, (_, first) => `${first === 'R' ? 'P' : 'p'}ress “Look again” in Set-up`);
}
