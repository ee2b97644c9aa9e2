/** Sends all that a night can send through an output, once, for holding it against the recorder. */
import { setTimeout as sleep } from 'node:timers/promises';
import { first, firstValueFrom, of, timeout } from 'rxjs';
import { messageOf } from '../../src/core/errors.js';
import { type Stimulator, type Stimulus, testStimulus } from '../../src/core/stimulator.js';
import { BOXES, type Box } from './boxes.js';
import { codeFor } from './codes.js';
import { stimulusMessage } from './message.js';
import { openStimulator } from './open.js';
import { OutputSpec } from './spec.js';

/** From the end of one pulse to the next, so that a person tells them apart on the recorder's screen. */
const APART_MS = 500;
/** An LSL stream exists only from its opening on, so the recorder may have to be pointed at it first. */
const LISTENER_WITHIN_SECONDS = 30;

const NAMES = { stim: 'stimulus', sham: 'sham' } as const;
const TEST = { what: 'test stimulus', stimulus: testStimulus(0) };

export interface SentCode {
  /** What it stands for in a night, such as `sham at target 2`. */
  readonly what: string;
  /** The number on a box's lines, or the text of a message. */
  readonly code: string;
}

export interface EachCodeOptions {
  readonly lslLibrary?: string;
  /** How long to wait for a program to listen. */
  readonly waitSeconds?: number;
  /** Called with the reason, if nothing listens yet. */
  readonly onWait?: (reason: string) => void;
}

interface Plan {
  readonly steps: readonly (SentCode & { readonly stimulus: Stimulus })[];
  readonly pulseMs: number;
}

function trigger(condition: keyof typeof NAMES, targetIndex: number, number: number): Stimulus {
  return { condition, number, onsetSeconds: 0, targetIndex, targetDeg: 180, phaseDeg: 180 };
}

function whichTargets(index: number, count: number): string {
  if (count === 1) return '';
  return ` at target ${index + 1}${index === count - 1 ? ', or at any other phase' : ''}`;
}

async function boxPlan(spec: OutputSpec, box: Box): Promise<Plan> {
  const { codes, pulseMs } = (await import('./trigger-box.js')).boxSettings(spec, box);
  const triggers = (['stim', 'sham'] as const).flatMap((condition) =>
    codes[condition].map((code, index, all) => ({
      what: `${NAMES[condition]}${whichTargets(index, all.length)}${code === 0 ? ' (raises no line)' : ''}`,
      stimulus: trigger(condition, index, 1),
    })),
  );
  return { steps: [...triggers, TEST].map((step) => ({ ...step, code: `${codeFor(codes, step.stimulus)}` })), pulseMs };
}

function messagePlan(): Plan {
  const triggers = (['stim', 'sham'] as const).map((condition, index) => ({
    what: NAMES[condition],
    stimulus: trigger(condition, 0, index + 1),
  }));
  return { steps: [...triggers, TEST].map((step) => ({ ...step, code: stimulusMessage(step.stimulus) })), pulseMs: 0 };
}

async function awaitListener({ link$ }: Stimulator, spec: OutputSpec, options: EachCodeOptions): Promise<void> {
  const { waitSeconds = LISTENER_WITHIN_SECONDS, onWait } = options;
  const { connected, detail } = await firstValueFrom(link$);
  if (connected) return;
  onWait?.(detail);
  const heard$ = link$.pipe(
    first((link) => link.connected),
    timeout({ first: 1000 * waitSeconds, with: () => of(null) }),
  );
  if (!(await firstValueFrom(heard$))) throw spec.error(`nothing was sent in ${waitSeconds} s`, detail);
}

/**
 * Opens an output as `--output` names it, sends each of its codes or kinds of message, and closes it. Returns what was
 * sent, in order. Whatever the output drives is set off, so nobody may be attached.
 */
export async function sendEachCode(text: string, options: EachCodeOptions = {}): Promise<SentCode[]> {
  const spec = new OutputSpec(text);
  if (spec.kind === 'sound')
    throw spec.error('a sound has no codes', 'Listen to it where its level is set, as in "sigmaloop sound-level".');
  if (spec.kind === 'ws' || spec.kind === 'websocket')
    throw spec.error('the socket exists only while a night runs', 'Try its client in a simulated night.');
  const box = BOXES.get(spec.kind);
  const { steps, pulseMs } = box ? await boxPlan(spec, box) : messagePlan();
  const output = await openStimulator(text, { lslLibrary: options.lslLibrary });
  try {
    await awaitListener(output, spec, options);
    for (const [index, { what, stimulus }] of steps.entries()) {
      await output.fire(stimulus).catch((error: unknown) => {
        const problem = `the ${what} failed, after ${index} of ${steps.length} had been sent (${messageOf(error)})`;
        throw spec.error(problem, 'Check the cable, or start the program that receives it, and try again.');
      });
      // Also after the last, since closing would cut its pulse short.
      await sleep(pulseMs + APART_MS);
    }
  } finally {
    await output.close();
  }
  return steps.map(({ what, code }) => ({ what, code }));
}
