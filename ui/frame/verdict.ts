/** The answer to "is all well, and why does nothing fire?", in plain words. */
import { wrapDeg } from '../../src/dsp/circular.js';
import type { NightStatus } from '../../src/night/night.js';
import { GUARDS, HOLDS, type Guard, type Hold } from '../../src/protocol/reasons.js';
import type { NightDescription, StateMessage } from '../../src/wire/messages.js';
import { CAUSES, STAGE_NAMES, degrees, phaseName, roughly } from '../format.js';
import type { Icon } from '../icons.js';

export interface Situation {
  readonly info: NightDescription;
  readonly status: NightStatus;
  readonly state: StateMessage | null;
  readonly timeSeconds: number;
}

export interface Verdict {
  readonly tone: 'good' | 'waiting' | 'idle' | 'alarm';
  readonly icon: Icon;
  readonly headline: string;
  readonly detail: string;
}

const OBSTACLES: Record<Guard | Hold, string> = {
  gap: 'samples were lost',
  stale: 'the data is late',
  quality: 'bad signal',
  arousal: 'arousal',
  stage: 'wrong stage',
  settling: 'sleep is still settling',
  stopped: 'emergency stop',
  disarmed: 'disarmed',
  window: 'outside the time window',
  night_cap: "the night's limit is reached",
  minute_cap: "this minute's limit is reached",
  refractory: 'resting after a trigger',
  no_phase: 'no phase yet',
  rhythm: 'no rhythm yet',
  confidence: 'waiting for a surer phase',
  condition: 'waiting for the condition',
  phase: 'waiting for the phase',
};
/** These come and go with the rhythm: the loop is working as it should. */
const ROUTINE: readonly Hold[] = ['phase', 'confidence', 'condition', 'refractory', 'minute_cap'];

export function verdictOf(situation: Situation, connected: boolean): Verdict {
  const { ended, playback } = situation.status;
  if (ended)
    return {
      tone: 'idle',
      icon: 'pass',
      headline: 'The night has ended',
      detail: `You can still look back at it. Its archive is ${situation.info.archivePath}`,
    };
  if (!connected)
    return {
      tone: 'alarm',
      icon: 'alarm',
      headline: 'Not live',
      detail: 'What you see is old. Stimulation may still be going on.',
    };
  if (playback?.seeking)
    return {
      tone: 'idle',
      icon: 'forward',
      headline: 'Seeking…',
      detail: 'Playing up to there at full speed, with the outputs muted.',
    };
  const running = runningVerdict(situation);
  if (playback?.playing !== false || running.tone === 'alarm') return running;
  if (situation.timeSeconds >= (situation.info.durationSeconds ?? Infinity) - 1) {
    return {
      tone: 'idle',
      icon: 'pass',
      headline: 'End of the recording',
      detail: 'Look back, seek to play a part again, or end the night.',
    };
  }
  return { tone: 'idle', icon: 'hold', headline: 'Paused', detail: `${running.headline}. ${running.detail}` };
}

const isActive = ({ alarms }: NightStatus, kind: string): boolean => alarms.some((alarm) => alarm.kind === kind);

function runningVerdict({ info, status, state }: Situation): Verdict {
  const alarm = (headline: string, detail: string): Verdict => ({ tone: 'alarm', icon: 'alarm', headline, detail });
  const sounds = (kind: string): boolean => isActive(status, kind);
  if (status.stopped)
    return {
      ...alarm('Emergency stop is on', 'Nothing fires until you release it and arm again. Recording goes on.'),
      icon: 'stop',
    };
  if (sounds('no_data')) return alarm('No data', 'Nothing fires, and nothing is being recorded.');
  if (sounds('loop_failed')) return alarm('The loop has failed', 'Nothing fires for the rest of this night.');
  if (info.recordOnly)
    return {
      tone: 'good',
      icon: 'wave',
      headline: 'Recording only',
      detail: 'This night gives no stimulus, and cannot be armed.',
    };
  if (!status.armed) {
    const gate = !state
      ? ''
      : state.gate === 'open'
        ? 'The gate is open.'
        : `The gate is shut too: ${obstacle(state)}.`;
    return { tone: 'idle', icon: 'off', headline: 'Disarmed', detail: `Nothing fires until you arm. ${gate}` };
  }
  if (!state)
    return {
      tone: 'waiting',
      icon: 'hold',
      headline: 'Armed, holding: no signal yet',
      detail: 'Waiting for the first second of EEG.',
    };
  // A state is up to a second older than the status, and may still say that the loop is disarmed.
  const hold = state.hold === 'disarmed' || state.hold === 'stopped' ? null : state.hold;
  if (state.gate === 'open' && hold === null)
    return { tone: 'good', icon: 'wave', headline: 'Armed', detail: 'The gate is open.' };
  const routine = state.gate === 'open' && ROUTINE.includes(state.hold);
  return {
    tone: routine ? 'good' : 'waiting',
    icon: routine ? 'wave' : 'hold',
    headline: `Armed, ${routine ? '' : 'holding: '}${obstacle(state)}`,
    detail: explanation(state, info),
  };
}

function obstacle({ gate, hold, stage, nextTargetDeg, cause }: StateMessage): string {
  if (gate === 'quality') return CAUSES[cause ?? '']?.[0] ?? OBSTACLES.quality;
  if (gate === 'stage' && stage === '?') return 'the stage is unsure';
  if (gate === 'stage') return stage === 'W' ? 'the sleeper is awake' : `the sleeper is in ${STAGE_NAMES[stage]}`;
  if (gate !== 'open' || hold !== 'phase') return OBSTACLES[gate === 'open' ? hold : gate];
  // A concealed night tells neither its target nor what it waits for.
  if (!Number.isFinite(nextTargetDeg)) return 'the gate is open';
  const name = phaseName(nextTargetDeg);
  return `waiting for ${name.endsWith('°') ? name : `the ${name}`}${name.endsWith('ing') ? ' phase' : ''}`;
}

function explanation(state: StateMessage, { protocol, concealed }: NightDescription): string {
  const { gate, hold, reopensInSeconds, phaseDeg, phaseSdDeg, periodSeconds, nextTargetDeg } = state;
  if (concealed && gate === 'open')
    return 'Triggers come as the concealed protocol decides. They are counted, and not shown.';
  if (gate === 'stage' && !concealed)
    return `The protocol stimulates only in ${protocol.stages.map((stage) => STAGE_NAMES[stage]).join(' and ')}.`;
  if (gate !== 'open')
    return (
      ((gate === 'quality' && CAUSES[state.cause ?? '']?.[1]) || GUARDS[gate]) +
      (reopensInSeconds === null ? '' : ` This clears in ${roughly(reopensInSeconds)}.`)
    );
  if (hold === 'confidence' && phaseSdDeg !== null) {
    return `It is known to ± ${degrees(phaseSdDeg)}, and the protocol needs ± ${degrees(protocol.maxPhaseSdDeg)}.`;
  }
  if (hold === 'phase' && phaseDeg !== null && periodSeconds !== null) {
    return `The gate is open. The target should come in about ${roughly((periodSeconds * wrapDeg(nextTargetDeg - phaseDeg)) / 360)}.`;
  }
  if (hold === 'refractory') return 'The gate is open. The next trigger can come once the refractory time is over.';
  return ROUTINE.includes(hold) ? `The gate is open. ${HOLDS[hold]}` : HOLDS[hold];
}

/** What must hold for a trigger, in the order in which the loop names what does not. */
const STEPS: readonly (readonly [name: string, causes: readonly (Guard | Hold)[]])[] = [
  ['Data', ['gap', 'stale']],
  ['Signal', ['quality']],
  ['No arousal', ['arousal']],
  ['Stage', ['stage']],
  ['Settled', ['settling']],
  ['Armed', ['stopped', 'disarmed']],
  ['Limits', ['window', 'night_cap', 'minute_cap', 'refractory']],
  ['Confident', ['no_phase', 'rhythm', 'confidence']],
];

/** The loop names only the first guard that is shut and the first hold, so the steps after each are unknown. */
export function checksOf(
  { state, status, info }: Situation,
  live: boolean,
): { name: string; result: 'pass' | 'hold' | 'unknown' }[] {
  const noData = isActive(status, 'no_data');
  const stepOf = (cause: string): number => STEPS.findIndex(([, causes]) => causes.some((each) => each === cause));
  const armedStep = stepOf('disarmed');
  return STEPS.slice(0, info.concealed ? armedStep + 1 : undefined).map(([name], step) => {
    if (!live || !state) return { name, result: 'unknown' };
    if (step === armedStep) return { name, result: status.armed ? 'pass' : 'hold' };
    const first = stepOf(
      step < armedStep ? (noData ? 'gap' : state.gate) : status.armed && !noData ? state.hold : 'disarmed',
    );
    return { name, result: first < 0 || step < first ? 'pass' : step === first ? 'hold' : 'unknown' };
  });
}
