/** What `monitor --lab` takes from a lab's folder: the saved set-up, and a visit's condition. */
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { dayOf } from '../core/clock.js';
import { InputError } from '../core/errors.js';
import { parseProtocol, readProtocol } from '../protocol/read.js';
import type { ProtocolInput } from '../protocol/schema.js';
import { keptLevel } from '../trial/checklist.js';
import { checkConditionsCanRun } from '../trial/condition-files.js';
import { readTrial } from '../trial/ledger/ledger.js';
import type { Night, Trial, Visit } from '../trial/ledger/state.js';
import { archiveOf, newNight, titleOf, visitNight } from '../trial/nights.js';
import { allocationOf, findPerson, findPlace, protocolAt } from '../trial/places.js';
import { checkSubjectId, personCalled, sameSubject } from '../trial/subjects.js';
import { chooseBed, clashOfBeds, listBeds } from './beds.js';
import { presentAmplifier, presentOutputs } from './ports.js';
import { type Addresses, announce, nightFile } from './running.js';
import { type AmplifierSetup, type Setup, isSound, readSetup, soundAt } from './setup.js';

/** Those of monitor's flags that decide what is taken from the lab. */
export interface LabFlags {
  readonly lab: string;
  readonly subject?: string;
  readonly visit?: number;
  readonly adaptation?: boolean;
  readonly bed?: string;
  readonly source?: string;
  readonly device?: string;
  readonly stream?: string;
  readonly out?: string;
  readonly output?: string[];
  readonly protocol?: string;
  readonly target?: number;
  readonly seed?: number;
}

export interface NightOfLab<Flags> {
  /** The typed flags, laid over the saved set-up. */
  readonly flags: Flags & { readonly source: AmplifierSetup['source'] };
  readonly night: Night;
  readonly bed: string;
  /** Whether it has the bed's own amplifier, or its outputs. */
  readonly takesBed: boolean;
  readonly out: string;
  readonly protocol: ProtocolInput;
  readonly concealed?: Visit;
  readonly simulatorSeed?: number;
  /** What was taken or left, for the terminal. */
  readonly remarks: readonly string[];
}

function amplifierFlags(amplifier: AmplifierSetup): object {
  if (amplifier.source === 'sim') {
    const { channelCount: channels, rateHz: rate, ...same } = amplifier;
    return { ...same, channels, rate };
  }
  const { baudRate: baud, gains: gain, rateHz: rate, scaleUv: scale, boardParams: boardParam, ...same } = amplifier;
  return { ...same, baud, gain, rate, scale, boardParam, impedance: same.source.startsWith('cyton') || undefined };
}

async function equipmentFlags(setup: Setup, { device }: LabFlags): Promise<object> {
  const { loop } = setup;
  const amplifier = device === undefined ? await presentAmplifier(setup) : setup.amplifier;
  const some = (names: string[]): string[] | undefined => (names.length > 0 ? names : undefined);
  const [channel, reference, fallback] = [loop.channels, loop.reference, loop.fallbacks].map(some);
  return { ...amplifierFlags(amplifier), channel, reference, fallback };
}

/** No sleeper hears a sound at a level that was not set with them. */
function outputsFor(trial: Trial, outputs: string[], subject: string | null, remarks: string[]): string[] {
  return outputs.map((output) => {
    if (!isSound(output)) return output;
    const level = subject === null ? null : keptLevel(trial, subject, output);
    if (!level) {
      throw new InputError(
        `Output ${output}`,
        `its level has not been set with ${subject ?? 'the sleeper, whom --subject names'}`,
        "Set it on the night's checklist in the lab's pages, or give --output with a level.",
      );
    }
    remarks.push(`Sound level: ${level.levelDb} dB, as set with ${subject} on ${dayOf(level.at)}`);
    return soundAt(trial.lab, output, level.levelDb, level.card?.identity);
  });
}

function refuseGiven(flags: Record<string, unknown>, problem: string): void {
  const name = Object.keys(flags).find((flag) => flags[flag] !== undefined);
  if (name) throw new InputError(`--${name}`, problem, 'Leave it out.');
}

function nightOf(trial: Trial, flags: LabFlags): Night {
  const { subject, visit, adaptation, protocol, target, output, out } = flags;
  if (subject === undefined && (visit !== undefined || adaptation))
    throw new InputError(
      adaptation ? '--adaptation' : '--visit',
      'it is not said whose night this is',
      'Add --subject.',
    );
  if (adaptation) refuseGiven({ visit, protocol, target, output }, 'an adaptation night only records');
  if (subject !== undefined && visit !== undefined) {
    refuseGiven({ protocol, target, out }, "a visit takes this from the trial's allocation");
    return visitNight(trial, findPlace(trial, subject, visit));
  }
  const path = out === undefined ? undefined : resolve(out);
  // The pages plan a night, and then name its folder.
  const planned = [...trial.nights.values()].find((night) => !night.began && archiveOf(trial.lab, night) === path);
  if (planned && planned.kind !== 'visit') {
    if (sameSubject(planned.subject ?? '', subject ?? '')) return planned;
    throw new InputError(
      '--out',
      `this folder is kept for "${titleOf(planned)}"`,
      'Name that sleeper, or another folder.',
    );
  }
  if (adaptation) {
    refuseGiven({ out }, "an adaptation night is kept in the lab's folder");
    return newNight(trial, 'adaptation', { subject: findPerson(trial, subject ?? '').subject });
  }
  if (subject === undefined) return newNight(trial, 'open', { subject: null, path });
  checkSubjectId(subject);
  return newNight(trial, 'open', { subject: personCalled(trial.people, subject)?.subject ?? subject, path });
}

/** Each simulated visit has a sleeper of its own, and the same one whenever it is run. */
function seedOf({ subject, visit }: Visit): number {
  return [...subject].reduce((seed, letter) => (Math.imul(seed, 31) + letter.charCodeAt(0)) >>> 0, visit);
}

function openProtocol({ protocol: path, target, seed }: LabFlags): ProtocolInput {
  const protocol = path === undefined ? parseProtocol({}) : readProtocol(path);
  return { ...protocol, targets: target === undefined ? protocol.targets : [target], seed: seed ?? protocol.seed };
}

export async function labNight<Flags extends LabFlags>(typed: Flags): Promise<NightOfLab<Flags>> {
  const lab = resolve(typed.lab);
  if (!existsSync(lab)) throw new InputError(typed.lab, 'there is no such lab', 'Make it with lab or allocate.');
  const trial = readTrial(lab);
  const named = nightOf(trial, typed);
  const bed = chooseBed(lab, typed.bed ?? named.bed);
  const setup = readSetup(lab, bed);
  const source = (typed.source ?? setup?.amplifier.source) as AmplifierSetup['source'] | undefined;
  if (source === undefined) {
    throw new InputError(typed.lab, 'it has no saved set-up', "Save one on the lab's pages, or give --source.");
  }
  const clash = clashOfBeds(lab);
  if (clash !== null) throw new InputError(typed.lab, 'its beds are not kept apart', clash);
  const simulated = source === 'sim';
  const isRehearsal = simulated && named.kind === 'open' && named.subject === null;
  const night = isRehearsal ? newNight(trial, 'rehearsal', { subject: null, path: named.path ?? undefined }) : named;
  const { kind, subject, visit } = night;
  const concealed = subject === null || visit === null ? undefined : { subject, visit };
  if (concealed && !simulated) refuseGiven({ seed: typed.seed }, "a visit takes this from the trial's allocation");
  const remarks: string[] = [];

  const sameAmplifier = setup?.amplifier.source === source;
  if (setup && !sameAmplifier) {
    remarks.push(`The saved set-up is for ${setup.amplifier.source}, so its settings and channels are not used.`);
  }
  // A simulated sleeper must not drive the outputs that a real one may be attached to.
  const drivesOutputs = !simulated || (sameAmplifier && kind !== 'rehearsal');
  const offersOutputs =
    setup !== null && setup.outputs.length > 0 && typed.output === undefined && kind !== 'adaptation';
  if (offersOutputs && !drivesOutputs) remarks.push('A rehearsal does not use the saved outputs.');
  const saved = {
    ...(sameAmplifier && (await equipmentFlags(setup, typed))),
    output:
      offersOutputs && drivesOutputs ? outputsFor(trial, await presentOutputs(setup), subject, remarks) : undefined,
    // Even a rehearsal's alarms must keep off the card of a sleeper in another bed.
    alarmCard: drivesOutputs || listBeds(lab).length > 1 ? setup?.alarmCard : undefined,
    duration: setup?.durationSeconds,
  };
  const given = Object.fromEntries(Object.entries(typed).filter(([, value]) => value !== undefined)) as Flags;

  if (concealed) {
    const outputs = typed.output ?? saved.output ?? [];
    const protocols = allocationOf(trial).conditions.map(({ protocol }) => protocol);
    checkConditionsCanRun(lab, protocols, outputs.some(isSound) || (simulated && outputs.length === 0));
  }
  const hasOwnAmplifier = sameAmplifier && typed.device === undefined && typed.stream === undefined;
  const delaySeconds = setup?.outputDelaySeconds;
  if (delaySeconds !== undefined) remarks.push(`Output delay: ${delaySeconds} s, from the saved set-up`);
  const protocol = concealed
    ? protocolAt(trial, findPlace(trial, concealed.subject, concealed.visit))
    : openProtocol(typed);
  return {
    flags: { ...saved, ...given, source },
    night,
    bed,
    takesBed: !simulated && (hasOwnAmplifier || saved.output !== undefined),
    out: typed.out ?? archiveOf(lab, night),
    protocol: { ...protocol, outputDelaySeconds: delaySeconds ?? protocol.outputDelaySeconds },
    concealed,
    simulatorSeed: typed.seed ?? (concealed && seedOf(concealed)),
    remarks,
  };
}

/** Lets the lab's pages find a night that is being served. Gives the function to call when it no longer is. */
export function announceNight(lab: string, archive: string, server: Addresses): () => void {
  return announce(nightFile(lab, archive, 'json'), server);
}
