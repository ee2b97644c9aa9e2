import type { Command } from 'commander';
import { movedWarning } from '../archive/continued.js';
import { formatClock } from '../core/clock.js';
import { archiveFolder } from '../input/open.js';
import { verifyArchive } from '../verify/verify.js';
import { counted } from '../core/wording.js';
import { print, warn } from './terminal.js';

async function verify(path: string): Promise<void> {
  const {
    problems,
    closed,
    continuedAt,
    seconds,
    triggers,
    detections,
    commands,
    uncomparedTriggers = 0,
  } = await verifyArchive(path);
  if (continuedAt !== undefined) warn(movedWarning(archiveFolder(path) ?? path, continuedAt));
  else if (!closed)
    warn(
      'this night was cut off or is still running, so it has no checksums. Its decisions are compared as far as they were written.',
    );
  if (problems.length === 0) {
    const files = closed ? 'its files are unchanged, and ' : '';
    print(`${path} is verified: ${files}its decisions reproduce.`);
    print(
      `Compared ${formatClock(seconds)} of state, ${counted(triggers, 'trigger')} and ${counted(detections, 'detection')}, with ${counted(commands, 'logged command')}.`,
    );
    if (uncomparedTriggers > 0)
      print(
        `${counted(uncomparedTriggers, 'more trigger')} fell in the last moments before the night was cut off, and could not be compared.`,
      );
    return;
  }
  print([`${path} does not verify:`, ...problems].join('\n  '));
  process.exitCode = 1;
}

export function define(command: Command): void {
  command
    .description(
      "Checks an archive's files against their checksums, runs the night again with its logged commands, and compares every decision. Exits with 1 if anything differs.",
    )
    .argument('<archive>', 'a folder written by monitor or replay')
    .action(verify);
}
