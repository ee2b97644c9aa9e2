/** The flags of `monitor`, and which of them a night keeps for being resumed. */
import { resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { AMPLIFIER_SOURCES, type AmplifierSource } from '../../device/amplifiers/options.js';
import { LIVE_NIGHT } from '../../sim/settings.js';
import type { Launch } from '../archive/about.js';
import { MAX_OUTAGE_HOURS } from '../archive/outage.js';
import { InputError } from '../core/errors.js';
import type { NightOptions } from '../night/options.js';
import { EPILEPSY } from '../trial/questions.js';
import { type NightFlags, addNightFlags } from './night-flags.js';
import { type SourceFlags, addSourceFlags } from './source-flags.js';
import { warn } from './terminal.js';
import { integerFrom, numberFrom, oneOf } from './values.js';

export interface MonitorFlags extends NightFlags, SourceFlags {
  readonly source?: 'sim' | AmplifierSource;
  readonly arm?: boolean;
  readonly channels?: number;
  readonly resume?: string;
  readonly outage?: NightOptions['outageSeconds'];
  readonly lab?: string;
  readonly subject?: string;
  readonly visit?: number;
  readonly adaptation?: boolean;
  readonly bed?: string;
  readonly epilepsy?: (typeof EPILEPSY)[number];
  readonly clearance?: string;
  readonly by?: string;
}

/** With all that is needed to open the source and the outputs. */
export type SettledFlags = MonitorFlags & Required<Pick<MonitorFlags, 'source'>>;

export const SOURCES = ['sim', ...AMPLIFIER_SOURCES] as const;

/** They hold for one run of the command. */
const FOR_THIS_RUN = ['resume', 'outage', 'lab', 'by', 'arm', 'headless', 'listen', 'controlToken', 'viewToken'];
/** A night's equipment may be elsewhere after a reboot, and its length may be changed. */
const MAY_CHANGE = ['device', 'library', 'output', 'alarmCard', 'speed', 'duration'];
/** The lab's ledger has these. An answer about epilepsy must not travel with the archive. */
export const FOR_THE_LEDGER = ['subject', 'visit', 'adaptation', 'bed', 'epilepsy', 'clearance'] as const;
/** The archive has these in fields of its own. Measuring the electrodes would keep a resumed night waiting. */
const ARCHIVED = ['out', 'channel', 'reference', 'fallback', 'protocol', 'target', 'impedance'];

const FOR_HARDWARE = [
  'labels',
  'inputs',
  'gain',
  'impedance',
  'baud',
  'scale',
  'counter',
  'board',
  'boardParam',
  'boardConfig',
  'stream',
] as const;

export function launchOf(flags: SettledFlags): Launch {
  const dropped = [...FOR_THIS_RUN, ...FOR_THE_LEDGER, ...ARCHIVED];
  // Only the simulator needs the seed again. The protocol has its own.
  const kept = Object.entries(flags).filter(
    ([name]) => !dropped.includes(name) && (name !== 'seed' || flags.source === 'sim'),
  );
  // A night that lies outside its lab must still find its ledger.
  return { folder: resolve(), flags: { ...Object.fromEntries(kept), lab: flags.lab && resolve(flags.lab) } };
}

const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

export function refuseFlagsBesideResume(typed: MonitorFlags): void {
  const name = Object.keys(typed).find((given) => !FOR_THIS_RUN.includes(given) && !MAY_CHANGE.includes(given));
  if (name !== undefined)
    throw new InputError(
      flagOf(name),
      'a resumed night goes on as its archive says',
      'Leave it out, or start a new night.',
    );
}

export function checkFlagsForSource(flags: SettledFlags): void {
  const { source, speed, channels, device } = flags;
  if (source === 'sim') {
    if (device !== undefined)
      throw new InputError('--device', 'the simulator has no port', 'Name the amplifier with --source.');
    for (const name of FOR_HARDWARE)
      if (flags[name] !== undefined) warn(`${flagOf(name)} is not used: it is for an amplifier.`);
  } else if (speed !== undefined || channels !== undefined) {
    const [flag, remedy] =
      speed === undefined ? ['--channels', 'To choose the loop channel, use --channel.'] : ['--speed', 'Leave it out.'];
    throw new InputError(flag, `it is for the simulator, not for ${source}`, remedy);
  }
}

function outageValue(text: string): MonitorFlags['outage'] {
  const mostSeconds = 3600 * MAX_OUTAGE_HOURS;
  try {
    return /\d/.test(text) ? numberFrom(0, mostSeconds)(text) : oneOf(['clock', 'unknown'])(text);
  } catch {
    throw new InvalidArgumentError(`Give seconds from 0 to ${mostSeconds}, or clock, or unknown.`);
  }
}

export function addMonitorFlags(command: Command): Command {
  command
    .option('--source <name>', SOURCES.join(', '), oneOf(SOURCES))
    .option('--resume <archive>', 'go on with a night that was cut off, with its source, protocol and outputs')
    .option(
      '--outage <seconds>',
      'with --resume, how long ago recording stopped, where the computer cannot tell; or clock, to believe its clock, or unknown',
      outageValue,
    )
    .option('--arm', 'start armed; otherwise arm it on the dashboard')
    .option(
      '--channels <count>',
      `the simulator's number of channels (default: ${LIVE_NIGHT.channelCount})`,
      integerFrom(1, 256),
    )
    .optionsGroup("A lab's night:")
    .option('--lab <folder>', "take the lab's saved set-up, which other flags override, and keep the night there")
    .option('--subject <id>', 'who is sleeping')
    .option(
      '--visit <number>',
      'which of their visits, from 1: it is run with its concealed condition',
      integerFrom(1, 1000),
    )
    .option('--adaptation', "in place of a visit: a night that only records, and serves that person's virtual shams")
    .option('--bed <name>', 'whose saved set-up to take, in a lab of several beds')
    .option(
      '--epilepsy <answer>',
      `whether the sleeper has ever had epilepsy or a seizure: ${EPILEPSY.join(', ')}`,
      oneOf(EPILEPSY),
    )
    .option('--clearance <text>', 'with --epilepsy: which physician cleared this night, and when')
    .option('--by <name>', "who runs the night, for the ledger (default: the computer's user)");
  addNightFlags(command);
  return addSourceFlags(command);
}
