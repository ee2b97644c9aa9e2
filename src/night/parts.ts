/** What every kind of night is made of. All that can be checked is checked before anything is written. */
import { randomInt } from 'node:crypto';
import { type About, FORMAT_VERSION } from '../archive/about.js';
import type { EegFile } from '../archive/eeg-file.js';
import type { Home } from '../archive/home.js';
import { montageLabels } from '../archive/rows.js';
import type { Revealed } from '../archive/sealed.js';
import { ArchiveWriter } from '../archive/writer.js';
import { COMMIT, VERSION } from '../core/package.js';
import type { Stimulator } from '../core/stimulator.js';
import type { LoopMontage, StreamInfo } from '../core/stream.js';
import { type LiveModel, builtInModel, readModel } from '../live/model.js';
import type { LoopSetup } from '../protocol/loop.js';
import { parseProtocol } from '../protocol/read.js';
import { soundFrom } from '../protocol/sound.js';
import { blindingOf, showProtocol } from './blinding.js';
import { Logbook } from './logbook.js';
import type { NightInfo } from './night.js';
import type { NightOptions } from './options.js';

export interface SessionParts {
  readonly info: NightInfo;
  readonly setup: LoopSetup;
  readonly home: Home;
  readonly logbook: Logbook;
  /** Null for a replay. */
  readonly eeg: EegFile | null;
  readonly outputs: readonly Stimulator[];
  /** Arms at the start, or as soon as every output has connected. */
  readonly arm: boolean;
  readonly warnings: readonly string[];
  readonly resumed: boolean;
}

/** What differs between a live night, a simulation and a replay. */
export interface NightSource {
  readonly mode: NightInfo['mode'];
  readonly stream: StreamInfo;
  readonly montage: LoopMontage;
  readonly fallbacks: readonly LoopMontage[];
  readonly startTime: Date | null;
  readonly durationSeconds: number | null;
  readonly input?: About['input'];
  readonly impedancesOhm?: NightInfo['impedancesOhm'];
}

/** A fresh seed where nobody may foresee the order; otherwise a fixed one, so that a run can be repeated. */
function seedFor(mode: NightSource['mode'], blinded: boolean): number {
  return mode === 'live' || (mode === 'simulation' && blinded) ? randomInt(2 ** 32) : 1;
}

export function describeOutputs(outputs: readonly Stimulator[]): Pick<About, 'outputs' | 'outputSettings'> {
  return { outputs: outputs.map(({ name }) => name), outputSettings: outputs.map(({ settings }) => ({ ...settings })) };
}

/** All that a new night runs with. `model` stands in for the one that the protocol names. */
export function describeNight(source: NightSource, options: NightOptions, model?: LiveModel): Revealed {
  const { mode, stream, startTime, impedancesOhm } = source;
  const { outputs = [], hypnogram, concealed, labNight, recordOnly, launch } = options;
  const parsed = parseProtocol(options.protocol ?? {});
  const protocol = { ...parsed, seed: parsed.seed ?? seedFor(mode, parsed.blinded || concealed !== undefined) };
  // A resume may be started from any folder.
  if (protocol.sound !== undefined && mode !== 'replay') protocol.sound = soundFrom('.', protocol.sound);
  model ??= protocol.model === undefined ? builtInModel() : readModel(protocol.model);
  const copy = ({ channels, reference }: LoopMontage): About['montage'] => ({
    channels: [...channels],
    reference: [...reference],
  });
  const about: About = {
    formatVersion: FORMAT_VERSION,
    programVersion: VERSION,
    programCommit: COMMIT,
    mode,
    startTime: startTime?.toISOString().slice(0, -1) ?? null,
    durationSeconds: source.durationSeconds,
    concealed: concealed && { subject: concealed.subject, visit: concealed.visit },
    labNight,
    recordOnly: recordOnly || undefined,
    source: stream.source,
    input: source.input ?? null,
    rateHz: stream.rateHz,
    channels: [...stream.channels],
    montage: copy(source.montage),
    fallbacks: source.fallbacks.map(copy),
    impedancesOhm: impedancesOhm ? [...impedancesOhm] : null,
    ...describeOutputs(outputs),
    protocol,
    estimatorGeneration: model.formatVersion,
    launch,
    hypnogram: hypnogram ? [...hypnogram] : null,
    anchors: [],
    resumes: [],
    end: null,
  };
  return { about, model };
}

export interface Equipment extends Pick<SessionParts, 'home' | 'eeg' | 'outputs' | 'arm'> {
  readonly stream: StreamInfo;
  readonly originalTriggers?: NightInfo['originalTriggers'];
  readonly rehearsable?: NightInfo['rehearsable'];
  readonly warnings?: readonly string[];
}

export function assemble({ about, model }: Revealed, equipment: Equipment): SessionParts {
  const {
    mode,
    montage,
    fallbacks = [],
    protocol,
    concealed,
    startTime,
    durationSeconds = null,
    impedancesOhm,
  } = about;
  const { stream, home, eeg, outputs, arm, originalTriggers = [], rehearsable = [], warnings = [] } = equipment;
  const [loopLabel, ...fallbackLabels] = montageLabels(stream.channels, about);
  const info: NightInfo = {
    mode,
    stream,
    montage,
    loopLabel,
    fallbacks,
    fallbackLabels,
    rehearsable,
    concealed,
    recordOnly: about.recordOnly,
    get archivePath() {
      return home.path;
    },
    startTime: startTime === null ? null : new Date(`${startTime}Z`),
    durationSeconds,
    impedancesOhm,
    ...showProtocol(protocol, blindingOf(about)),
    originalTriggers,
  };
  const setup = { stream, montage, fallbacks, protocol, model, hypnogram: about.hypnogram ?? undefined };
  const logbook = new Logbook(() => new ArchiveWriter({ home, about, model, eeg }));
  return {
    info,
    setup,
    home,
    logbook,
    eeg,
    outputs,
    arm,
    warnings: [...warnings, ...outputs.flatMap((output) => output.warnings ?? [])],
    resumed: Boolean(about.resumes?.length),
  };
}
