import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import type { AmplifierSource } from '../../device/amplifiers/options.js';
import { keepAwake } from '../../device/system/keep-awake.js';
import { FAULTS } from '../../sim/faults.js';
import { LIVE_NIGHT } from '../../sim/settings.js';
import { cutOffNightsIn, minutesSinceCutOff } from '../archive/unfinished.js';
import { InputError } from '../core/errors.js';
import type { Amplifier, SampleBlock } from '../core/stream.js';
import { hoursAndMinutes } from '../core/wording.js';
import { archiveFolder } from '../input/open.js';
import type { SimulatedSleeper } from '../night/options.js';
import { takeCutOffNight } from '../night/resume/cut-off.js';
import type { Session } from '../night/session.js';
import type { Admitted } from '../trial/admission.js';
import {
  FOR_THE_LEDGER,
  type MonitorFlags,
  SOURCES,
  type SettledFlags,
  addMonitorFlags,
  checkFlagsForSource,
  launchOf,
  refuseFlagsBesideResume,
} from './monitor-flags.js';
import { newNightFolder, protocolFrom } from './night-flags.js';
import { type NightRequest, runNight } from './run-night.js';
import { amplifierOptions, lslLibraryOf } from './source-flags.js';
import { columns, say, warn } from './terminal.js';

type Request = Omit<NightRequest, 'openSource'> & { readonly admitted?: Admitted };

async function simulator({
  seed = 1,
  rate,
  channels,
  duration = 0,
  polarity,
}: SettledFlags): Promise<SimulatedSleeper> {
  const { createSimulator } = await import('../../sim/simulator.js');
  const sleeper = createSimulator({
    ...LIVE_NIGHT,
    seed,
    rateHz: rate ?? LIVE_NIGHT.rateHz,
    channelCount: channels ?? LIVE_NIGHT.channelCount,
    durationSeconds: Math.max(LIVE_NIGHT.durationSeconds, duration),
  });
  if (polarity !== 'turned') return { ...sleeper, faults: FAULTS };
  const turned = (block: SampleBlock | null): SampleBlock | null =>
    block && { ...block, data: block.data.map((values) => values.map((value) => -value)) };
  const info = { ...sleeper.info, source: { ...sleeper.info.source, polarity } };
  return { ...sleeper, faults: FAULTS, info, next: (count) => turned(sleeper.next(count)) };
}

async function amplifier(flags: SettledFlags & { source: AmplifierSource }, portIdentity?: string): Promise<Amplifier> {
  const { openAmplifier } = await import('../../device/amplifiers/open.js');
  say(`Connecting to ${flags.source}${flags.impedance ? ' and measuring the electrodes' : ''}…`);
  const opened = await openAmplifier({ ...amplifierOptions(flags), portIdentity });
  const rows = opened.impedancesOhm?.map((ohm, index) => [
    opened.info.channels[index].label,
    ohm === null ? 'n/a' : `${(ohm / 1000).toFixed(1)} kΩ`,
  ]);
  if (rows) say(`Impedances:\n${columns(rows, '  ')}`);
  return opened;
}

/** Until the night has ended. A simulation at any other pace than the sleeper's is nobody's night. */
function stayAwake(night: Session, { speed = 1 }: SettledFlags): void {
  if (speed !== 1) return;
  const awake = keepAwake();
  awake.failure$.subscribe((failure) => night.warn(failure));
  night.status$.subscribe({ complete: () => awake.release() });
}

/** @param portIdentity That of a resumed night's amplifier, which may be on another port by now. */
async function record(flags: SettledFlags, request: Request, portIdentity?: string): Promise<void> {
  const { source, lab } = flags;
  checkFlagsForSource(flags);
  const announce = lab === undefined ? null : (await import('../lab/visit-night.js')).announceNight.bind(null, lab);
  await runNight(flags, {
    ...request,
    openSource: () => (source === 'sim' ? simulator(flags) : amplifier({ ...flags, source }, portIdentity)),
    lslLibrary: lslLibraryOf(flags),
    launch: launchOf(flags),
    arm: flags.arm,
    onStart: (night, server) => {
      request.admitted?.enter((text) => night.warn(text));
      stayAwake(night, flags);
      return server ? announce?.(request.out, server) : undefined;
    },
  });
}

/** A lab's pages show a night after its end, but whoever types a duration is waiting for the command to exit. */
const keepsDashboard = ({ lab, duration }: MonitorFlags): boolean => lab !== undefined && duration === undefined;

function mindCutOffNights(out: string): void {
  if (minutesSinceCutOff(out) !== null) {
    const remedy = `Go on with it by "sigmaloop monitor --resume ${out}". An archive is never overwritten.`;
    throw new InputError(out, 'this folder holds a night that was cut off', remedy);
  }
  for (const { path, minutes } of cutOffNightsIn(dirname(out)).slice(0, 3)) {
    warn(
      `the unfinished night ${path} was cut off ${hoursAndMinutes(minutes)} ago. This new night counts its triggers from none. If it is the same sleeper's, end this one and run: sigmaloop monitor --resume ${path}`,
    );
  }
}

type NewNight = Pick<Request, 'out' | 'protocol' | 'concealed' | 'labNight' | 'recordOnly' | 'admitted'> & {
  readonly flags: SettledFlags;
};

function byFlags(typed: MonitorFlags): NewNight {
  const { source } = typed;
  const ofLab = [...FOR_THE_LEDGER, 'by' as const].find((name) => typed[name] !== undefined);
  if (ofLab) throw new InputError(`--${ofLab}`, "it is for a lab's night", 'Add --lab.');
  if (source === undefined)
    throw new InputError('--source', 'it is missing', `Give one of ${SOURCES.join(', ')}; or use --lab or --resume.`);
  const out = typed.out ?? newNightFolder(source);
  const protocol = protocolFrom(typed);
  mindCutOffNights(out);
  return { flags: { ...typed, source }, out, protocol };
}

async function byLab(typed: MonitorFlags, lab: string): Promise<NewNight> {
  const { epilepsy, clearance, by } = typed;
  if (clearance !== undefined && epilepsy === undefined)
    throw new InputError('--clearance', "it goes with the sleeper's answer", 'Add --epilepsy.');
  const { labNight } = await import('../lab/visit-night.js');
  const { admitNight } = await import('../trial/admission.js');
  const { flags, night, bed, takesBed, simulatorSeed, remarks, ...own } = await labNight({ ...typed, lab });
  remarks.forEach(say);
  mindCutOffNights(own.out);
  const safety = epilepsy && { epilepsy, clearance };
  const admitted = admitNight(lab, night, { bed, takesBed, outputs: flags.output ?? [], safety, by });
  admitted.warnings.forEach(warn);
  const recordOnly = night.kind === 'adaptation' || undefined;
  return { ...own, flags: { ...flags, seed: simulatorSeed }, labNight: admitted.key, recordOnly, admitted };
}

async function begin(typed: MonitorFlags): Promise<void> {
  if (typed.outage !== undefined)
    throw new InputError('--outage', 'it is for a night that is resumed', 'Leave it out, or add --resume.');
  const { flags, ...night } = typed.lab === undefined ? byFlags(typed) : await byLab(typed, typed.lab);
  try {
    await record(flags, {
      ...night,
      keepsDashboard: keepsDashboard(typed),
      channels: flags.channel,
      reference: flags.reference,
      fallbacks: flags.fallback,
      durationSeconds: flags.duration ?? (flags.source === 'sim' ? LIVE_NIGHT.durationSeconds : undefined),
    });
  } catch (error) {
    night.admitted?.giveUp?.();
    throw error;
  }
}

/** A lab's night is held to that lab's rules, whether or not the lab is named. */
async function labOf(out: string, { lab, output, by }: MonitorFlags): Promise<{ lab?: string; admitted?: Admitted }> {
  const { admitResume, labNightAt } = await import('../trial/admission.js');
  const found = labNightAt(out, lab);
  if (!found) return { lab: lab && resolve(lab) };
  return { lab: found.trial.lab, admitted: admitResume(found.trial, found.night, output ?? null, { by }) };
}

const identityIn = ({ portIdentity }: Record<string, unknown>): string | undefined =>
  typeof portIdentity === 'string' ? portIdentity : undefined;

async function resume(path: string, typed: MonitorFlags): Promise<void> {
  refuseFlagsBesideResume(typed);
  const out = resolve(archiveFolder(path) ?? path);
  const { lab, admitted } = await labOf(out, typed);
  const cutOff = await takeCutOffNight(out, { outageSeconds: typed.outage, durationSeconds: typed.duration });
  const { launch } = cutOff.about;
  const source = SOURCES.find((known) => known === launch?.flags.source);
  if (!launch || !source) {
    const remedy = 'Resume it from that program, with the `resume` option of createNight.';
    throw new InputError(path, 'a program ran this night with a source of its own', remedy);
  }
  const library = typed.library && resolve(typed.library);
  // The night's own flags may name files, such as a cue, from the folder in which it was started.
  if (typed.output === undefined && existsSync(launch.folder)) process.chdir(launch.folder);
  say(`Resuming ${out}`);
  const flags = { ...launch.flags, ...typed, ...(library && { library }), lab, source };
  // After a reboot the ports may have changed names, so each is found by its identity, unless it is named anew.
  const { source: last, outputs, outputSettings = [] } = cutOff.about.resumes?.at(-1) ?? cutOff.about;
  const portIdentities = typed.output
    ? []
    : outputSettings.filter((_, index) => outputs[index] !== 'ws').map(identityIn);
  const request = { out, resume: true, cutOff, durationSeconds: typed.duration, portIdentities, admitted };
  await record(
    flags,
    { ...request, keepsDashboard: keepsDashboard(typed) },
    typed.device === undefined ? identityIn(last) : undefined,
  );
}

export function define(command: Command): void {
  command.description(
    'Records a live night, serves its dashboard, and stimulates at an ISFS phase once it is armed. It needs --source, --lab or --resume.',
  );
  addMonitorFlags(command)
    .addHelpText(
      'after',
      `
Examples:
  sigmaloop monitor --source sim --arm --speed 10
  sigmaloop monitor --source cyton --device COM3 --labels C3,C4,Cz --fallback C3,C4 --protocol cues.json --output serial:COM4
  sigmaloop monitor --lab sleeplab --subject p01 --visit 1 --epilepsy no
  sigmaloop monitor --lab sleeplab --bed room-2 --subject p02 --adaptation
  sigmaloop monitor --resume nights/2026-12-17_23-05-00_cyton`,
    )
    .action((flags: MonitorFlags) => (flags.resume === undefined ? begin(flags) : resume(flags.resume, flags)));
}
