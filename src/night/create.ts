import { resolve } from 'node:path';
import { BehaviorSubject } from 'rxjs';
import { claimNewFolder } from '../archive/claim.js';
import { EegFile } from '../archive/eeg-file.js';
import { Home } from '../archive/home.js';
import type { Revealed } from '../archive/sealed.js';
import { labClock } from '../core/clock.js';
import { InputError } from '../core/errors.js';
import { optionName } from '../core/option-name.js';
import type { Stimulator } from '../core/stimulator.js';
import type { Amplifier } from '../core/stream.js';
import { chooseFallbacks, chooseMontage } from '../montage/choose.js';
import { parseProtocol } from '../protocol/read.js';
import { AmplifierSession } from './amplifier-session.js';
import { createReplay } from './create-replay.js';
import { checkLimits } from './loop-source.js';
import type { NightOptions, SimulatedSleeper } from './options.js';
import { assemble, describeNight } from './parts.js';
import { planSound } from './protocol-sound.js';
import { refuseToStimulate } from './record-only.js';
import { type CutOffNight, continuedNight, takeCutOffNight } from './resume/cut-off.js';
import { Resumption } from './resume/resumption.js';
import type { Session } from './session.js';
import { SimulatedSession } from './simulated-session.js';

type Source = Amplifier | SimulatedSleeper;

/** The simulated sleeper hears a stimulus as an output would pass it on. */
function sleeperOutput(stimulate: (onsetSeconds: number) => void): Stimulator {
  return {
    name: 'simulated sleeper',
    link$: new BehaviorSubject({ connected: true, detail: '' }),
    fire: ({ condition, onsetSeconds }) => Promise.resolve(condition === 'sham' ? undefined : stimulate(onsetSeconds)),
    close: () => Promise.resolve(),
  };
}

function newNight(source: Source, eeg: EegFile, startTime: Date, options: NightOptions): Revealed {
  const { channels, source: named } = source.info;
  const live = 'samples$' in source;
  return describeNight(
    {
      mode: live ? 'live' : 'simulation',
      stream: eeg.stream,
      montage: chooseMontage(channels, options, named.name),
      fallbacks: chooseFallbacks(channels, options, named.name),
      startTime,
      durationSeconds: options.durationSeconds ?? null,
      impedancesOhm: live ? source.impedancesOhm : null,
    },
    options,
  );
}

function createRecorded(source: Source, options: NightOptions, cutOff: CutOffNight | null): Session {
  const { out, outputs: real = [], arm = false, speed = 1 } = options;
  const live = 'samples$' in source;
  checkLimits(source.info, source.info.source.name);
  const stimulate = live || (cutOff?.about ?? options).recordOnly ? undefined : source.stimulate?.bind(source);
  const outputs = stimulate ? [...real, sleeperOutput(stimulate)] : real;
  const startTime = labClock();
  const eeg = new EegFile(resolve(out), source.info, startTime);
  const night = cutOff
    ? continuedNight(cutOff, live, eeg.stream, { ...options, outputs })
    : newNight(source, eeg, startTime, { ...options, outputs });
  const claim = cutOff?.claim ?? claimNewFolder(out);
  const parts = assemble(night, {
    stream: eeg.stream,
    home: new Home(out, claim),
    eeg,
    outputs,
    arm,
    rehearsable: live ? [] : source.faults,
    warnings: claim.warnings,
  });
  const resumption = cutOff && new Resumption(cutOff, night.about, eeg);
  return live
    ? new AmplifierSession(parts, eeg, resumption, source)
    : new SimulatedSession(parts, eeg, resumption, source, speed);
}

/** @param night What the night runs with, which for a resumed one is what its archive says. */
async function readyOutputs(
  options: NightOptions,
  night: Pick<NightOptions, 'protocol' | 'concealed' | 'recordOnly'>,
): Promise<void> {
  if (night.recordOnly) return refuseToStimulate(options);
  const { sound } = parseProtocol(night.protocol ?? {});
  await planSound(
    options.outputs ?? [],
    { sound, concealed: night.concealed !== undefined },
    'samples$' in options.source,
  );
}

/** @param taken For `resume`, the night in `out` if the caller has taken it already. */
export async function createSession(options: NightOptions, taken?: CutOffNight): Promise<Session> {
  const { source, resume = false, out } = options;
  if (!resume && options.outageSeconds !== undefined) {
    const remedy = `Leave it out, or add ${optionName('resume', '--resume')}.`;
    throw new InputError(optionName('outageSeconds', '--outage'), 'it is for a night that is resumed', remedy);
  }
  if ('recording' in source) {
    if (resume) throw new InputError(optionName('resume', '--resume'), 'a replay cannot be resumed', 'Replay it anew.');
    await readyOutputs(options, options);
    return createReplay(source, options.recordOnly ? { ...options, arm: false } : options);
  }
  const cutOff = resume ? (taken ?? (await takeCutOffNight(out, options))) : null;
  try {
    await readyOutputs(options, cutOff?.about ?? options);
    return createRecorded(source, options, cutOff);
  } catch (error) {
    cutOff?.claim.withdraw();
    throw error;
  }
}
