import { type Command, Option } from 'commander';
import { InputError } from '../core/errors.js';
import { counted } from '../core/wording.js';
import { readText } from '../formats/text.js';
import { MAX_VISITS } from '../trial/allocate.js';
import { unblindVisit } from '../trial/emergency.js';
import { checkKey } from '../trial/key.js';
import { LEDGER_FILE } from '../trial/ledger/file.js';
import { loginName, readTrial } from '../trial/ledger/ledger.js';
import { allocationOf } from '../trial/places.js';
import { unblind } from '../trial/unblind.js';
import { print, progress, say, warn } from './terminal.js';
import { integerFrom } from './values.js';

interface Flags {
  readonly key?: string;
  readonly out?: string;
  readonly subject?: string;
  readonly visit?: number;
  readonly by?: string;
  readonly reason?: string;
}

async function run(folder: string, { key, out, subject, visit, by = loginName(), reason }: Flags): Promise<void> {
  if (subject !== undefined && visit !== undefined && reason !== undefined) {
    if (key !== undefined) checkKey(readText(key), allocationOf(readTrial(folder)), key);
    const { condition, warnings } = unblindVisit(folder, subject, visit, { by, reason });
    print(condition);
    warnings.forEach(warn);
    if (warnings.length > 0) return;
  } else if (subject === undefined && visit === undefined && key !== undefined && out !== undefined) {
    const options = { by, reason: reason ?? 'the end of the study', keyName: key, onProgress: progress };
    const { table, nights, warnings } = await unblind(folder, readText(key), out, options);
    warnings.forEach(warn);
    print(`${table} has ${counted(nights, 'night')}. Give it to sigmaloop cohort.`);
  } else {
    const remedy = 'Give --key and --out for the whole study, or --subject, --visit and --reason for one night.';
    throw new InputError('unblind', 'a flag is missing', remedy);
  }
  say(`This unblinding is logged in ${LEDGER_FILE}.`);
}

export function define(command: Command): void {
  command
    .description(
      "Ends a trial's blinding with its key, and writes open copies of its nights with a study table for cohort. In an emergency it tells one night's condition, without the key. Every unblinding is logged.",
    )
    .argument('<folder>', "the lab's folder")
    .option('--key <file>', 'the key that allocate wrote')
    .option('--out <folder>', 'a new folder for study.tsv and the open nights')
    .addOption(new Option('--subject <id>', 'in an emergency: the person').conflicts('out'))
    .option('--visit <number>', 'in an emergency: the visit', integerFrom(1, MAX_VISITS))
    .option('--reason <text>', 'why, for the log; needed in an emergency')
    .option('--by <name>', "who unblinds, for the log (default: the computer's user)")
    .addHelpText(
      'after',
      `
Examples:
  sigmaloop unblind lab --key keeper/lab.key --out open
  sigmaloop unblind lab --subject P07 --visit 2 --reason "headache on waking"`,
    )
    .action(run);
}
