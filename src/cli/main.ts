#!/usr/bin/env node
import { closeSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isatty } from 'node:tty';
import type * as Commander from 'commander';
import { Failure, InputError, codeOf } from '../core/errors.js';
import { nameOptionsByFlag } from '../core/option-name.js';
import { COMMIT, VERSION } from '../core/package.js';
import { say } from './terminal.js';

// An import would start Node's scanner for CommonJS exports, which takes a fifth of what --help adds to Node's own start.
const { Command, CommanderError } = createRequire(import.meta.url)('commander') as typeof Commander;

type Loader = () => Promise<{ define(command: Commander.Command): void }>;

const COMMANDS: Record<string, [summary: string, load: Loader]> = {
  lab: ['run a whole trial from the browser', () => import('./lab.js')],
  monitor: ['record a live night and stimulate at an ISFS phase', () => import('./monitor.js')],
  replay: ['play a recording or an archive through the same loop', () => import('./replay.js')],
  verify: ['check an archive, and that its decisions reproduce', () => import('./verify.js')],
  review: ['look through a night in the browser, and score it', () => import('./review.js')],
  analyze: ['measure one night offline and write its report', () => import('./analyze.js')],
  cohort: ['analyse a study of many nights, with statistics', () => import('./cohort.js')],
  sweep: ['try protocols on old nights, to design a trial', () => import('./sweep.js')],
  allocate: ["draw a blinded trial's concealed schedule", () => import('./allocate.js')],
  trial: ['see how a trial stands, and keep its record', () => import('./trial.js')],
  unblind: ["end a trial's blinding, and write its study table", () => import('./unblind.js')],
  simulate: ['write a simulated night or study, with its truth', () => import('./simulate.js')],
  info: ['describe a recording, a hypnogram or an archive', () => import('./info.js')],
  export: ['convert to EDF+, BDF+, CSV or BIDS', () => import('./export.js')],
  devices: ['list the ports, boards and libraries found', () => import('./devices.js')],
  latency: ["measure an output's delay through a loop-back", () => import('./latency.js')],
  'sound-level': ["set a sound's level with the sleeper", () => import('./sound-level.js')],
  'train-stager': ["fit the stager and phase predictor to a lab's scored nights", () => import('./train-stager.js')],
};

async function main(): Promise<void> {
  nameOptionsByFlag();
  const program = new Command('sigmaloop')
    .description('Closed-loop stimulation on the infraslow fluctuation of sigma power (ISFS) in sleep EEG.')
    .version(VERSION, '-V, --version', 'output the version number, and the commit on standard error')
    .showHelpAfterError('Add --help for the options.')
    .addHelpText('after', '\nResearch software, not a medical device. Try: sigmaloop monitor --source sim --arm')
    .exitOverride((error) => {
      // Scripts take the whole of standard output for the number.
      if (error.code === 'commander.version') say(`commit ${COMMIT}`);
      throw error;
    });
  const named = process.argv.slice(2).find((word) => word !== 'help');
  for (const [name, [summary, load]] of Object.entries(COMMANDS)) {
    const command = program.command(name).summary(summary);
    // Only the command that was named is loaded, which keeps start-up short.
    if (name === named) (await load()).define(command);
  }
  await program.parseAsync();
}

// A closed pipe or terminal must not end a recording.
for (const stream of [process.stdout, process.stderr]) {
  stream.on('error', (error) => {
    if (!['EPIPE', 'EIO', 'ENOSPC', 'EFBIG'].includes(codeOf(error) ?? '')) throw error;
  });
}

// Node aborts at exit if it cannot restore a terminal that has been closed.
const terminals = [0, 1, 2].filter((fd) => isatty(fd));
process.once('exit', () => terminals.filter((fd) => !isatty(fd)).forEach((fd) => closeSync(fd)));

main().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
  } else if (error instanceof InputError || error instanceof Failure) {
    say(`error: ${error.message}`);
    process.exitCode = error instanceof InputError ? 2 : 1;
  } else {
    say(`error: ${error instanceof Error ? (error.stack ?? error.message) : String(error)}`);
    process.exitCode = 1;
  }
});
