/** A bed's set-up: the equipment with which its nights are run. */
import { join } from 'node:path';
import { z } from 'zod';
import { AMPLIFIER_SOURCES, POLARITIES } from '../../device/amplifiers/options.js';
import { isSilent } from '../../device/stimulators/sound/cards.js';
import { LEVEL_DB, cardChoiceOf, soundAtLevel } from '../../device/stimulators/sound/settings.js';
import { OutputSpec } from '../../device/stimulators/spec.js';
import { InputError } from '../core/errors.js';
import { STREAM_LIMITS } from '../core/stream.js';
import { formatVersion, readStored } from '../trial/folder.js';
import { FIRST_BED } from '../trial/ledger/state.js';

const word = z.string().trim().min(1).max(200);
const channelNames = z.array(word).max(STREAM_LIMITS.maxChannels);
const rateHz = z.number().min(STREAM_LIMITS.minRateHz).max(STREAM_LIMITS.maxRateHz);

const simulatorSchema = z.strictObject({
  source: z.literal('sim'),
  channelCount: z.int().min(1).max(STREAM_LIMITS.maxChannels).optional(),
  rateHz: rateHz.optional(),
  /** Times real time. */
  speed: z.number().min(0.1).max(100_000).optional(),
});

/** The fields are those of `openAmplifier`. */
const hardwareSchema = z.strictObject({
  source: z.enum(AMPLIFIER_SOURCES),
  device: word.optional(),
  baudRate: z.int().min(300).max(12e6).optional(),
  labels: z.array(z.string().trim().max(200)).max(STREAM_LIMITS.maxChannels).optional(),
  inputs: z.array(z.int().min(1).max(16)).min(1).max(16).optional(),
  polarity: z.enum(POLARITIES).optional(),
  gains: z.array(z.int().min(1).max(24)).min(1).max(16).optional(),
  rateHz: rateHz.optional(),
  scaleUv: z.number().min(1e-6).max(1e6).optional(),
  counter: z.boolean().optional(),
  board: word.optional(),
  boardParams: z.record(word, word).optional(),
  boardConfig: z.array(word).max(50).optional(),
  stream: word.optional(),
  library: z.string().optional(),
});

export const setupSchema = z.strictObject({
  formatVersion,
  amplifier: z.discriminatedUnion('source', [simulatorSchema, hardwareSchema]),
  /** With no channel, the best central or parietal one is taken. */
  loop: z
    .strictObject({
      channels: channelNames.default([]),
      reference: channelNames.default([]),
      fallbacks: channelNames.default([]),
    })
    .prefault({}),
  /** Each as `--output` takes it, but a sound has no level, and its file is named from sounds/. */
  outputs: z.array(z.string().trim().min(1).max(500)).max(8).default([]),
  /** The USB device that each port had when the set-up was saved, by the port's name then. */
  portIdentities: z.record(z.string(), z.string()).default({}),
  /** The identity of the sound card for alarms. By default the system's choice, unless that plays the stimulus. */
  alarmCard: z.string().trim().min(1).max(500).optional(),
  /** It belongs to the equipment, so it takes the place of every protocol's own. */
  outputDelaySeconds: z.number().min(0).max(2).optional(),
  /** A night ends by itself after this much recording. */
  durationSeconds: z.number().min(60).max(86_400).optional(),
});

export type Setup = z.infer<typeof setupSchema>;
export type AmplifierSetup = Setup['amplifier'];

/** The first bed's is setup.json, as in a lab of one bed. */
export const setupFile = (lab: string, bed: string): string =>
  bed === FIRST_BED ? join(lab, 'setup.json') : join(lab, 'beds', `${bed}.json`);

/** Null until one is saved: `allocate` may make a lab's folder first. */
export const readSetup = (lab: string, bed: string): Setup | null => readStored(setupFile(lab, bed), setupSchema);

export function requireSetup(lab: string, bed: string): Setup {
  const setup = readSetup(lab, bed);
  if (setup) return setup;
  throw new InputError('Set-up', 'none has been saved', 'Choose the amplifier and the outputs on the Set-up page.');
}

export const isSound = (output: string): boolean => new OutputSpec(output).kind === 'sound';

export const soundOf = (setup: Setup | null): string | null => setup?.outputs.find(isSound) ?? null;

export const namesFile = ({ kind, address }: OutputSpec): boolean =>
  kind === 'sound' && !/^(pink|tone|)$/i.test(address);

/** Whether the set-up's sound plays on a real card. */
export function isAudible(setup: Setup | null): boolean {
  const sound = soundOf(setup);
  return sound !== null && !isSilent(cardChoiceOf(new OutputSpec(sound)));
}

/** A sound of the set-up as `--output` takes it: with its file's whole path, a level, and the card that level is for. */
export function soundAt(lab: string, sound: string, levelDb: number, card?: string): string {
  const placed = namesFile(new OutputSpec(sound)) ? sound.replace(/:\s*/, () => `:${join(lab, 'sounds')}/`) : sound;
  return soundAtLevel(new OutputSpec(placed), levelDb, card);
}

/** The set-up's outputs as `--output` takes them, before any level has been set. */
export const outputsOf = (lab: string, { outputs }: Setup): string[] =>
  outputs.map((output) => (isSound(output) ? soundAt(lab, output, LEVEL_DB.floor) : output));
