/** The keeper's work in a terminal. Each subcommand is one act of the trial's ledger. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { InputError } from '../core/errors.js';
import { chooseBed } from '../lab/beds.js';
import { outputsOf, requireSetup } from '../lab/setup.js';
import { type TrialAct, keepTrial } from '../trial/acts.js';
import { MAX_VISITS } from '../trial/allocate.js';
import { GUESSERS, NO_GUESS, SEVERITIES } from '../trial/questions.js';
import type { Grounds } from '../trial/ledger/ledger.js';
import { importOutcomes } from '../trial/outcome-table.js';
import { print, say, warn } from './terminal.js';
import { printLedger, printStatus } from './trial-status.js';
import { integerFrom, names, oneOf, repeated } from './values.js';

interface NightFlags {
  readonly subject?: string;
  readonly visit?: number;
  readonly night?: string;
}

type NamedNight = Extract<TrialAct, { type: 'exclude' }>['night'];

const LATE = "the data were frozen before this, so the study's report will flag it.";
const visitNumber = integerFrom(1, MAX_VISITS);

function nightOf({ subject, visit, night }: NightFlags): NamedNight {
  if (night !== undefined) return night;
  if (subject !== undefined && visit !== undefined) return { subject, visit };
  throw new InputError(
    'The night',
    'it is not named',
    'Give --subject and --visit, or --night with an id from "sigmaloop trial status".',
  );
}

function outcome(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [name, ...value] = text.split('=');
  if (value.length > 0 && !Object.hasOwn(earlier, name)) return { ...earlier, [name]: value.join('=') };
  throw new InvalidArgumentError('Give each outcome once, as in recall=12. With nothing after = it is taken away.');
}

function subcommand(trial: Command, name: string, description: string): Command {
  return trial.command(name).description(description).argument('<folder>', "the lab's folder");
}

function signed(command: Command, reason: 'needed' | 'optional'): Command {
  return command
    .addOption(new Option('--reason <text>', 'why, for the ledger').makeOptionMandatory(reason === 'needed'))
    .option('--by <name>', "who enters it (default: the computer's user)");
}

const ofNight = (command: Command): Command =>
  command
    .option('--subject <id>', 'the person')
    .option('--visit <number>', 'their visit', visitNumber)
    .addOption(
      new Option('--night <id>', 'in place of those two: any night, by its id').conflicts(['subject', 'visit']),
    );

const ofPerson = (command: Command): Command => command.requiredOption('--subject <id>', 'the person');

function enter(folder: string, act: TrialAct, grounds: Grounds): void {
  const { text, isLate } = keepTrial(folder, act, grounds);
  print(text);
  if (isLate) warn(LATE);
}

/** The type of the flags is the one that `actOf` declares for them. */
function acting(
  command: Command,
  reason: 'needed' | 'optional',
  actOf: (flags: never, folder: string) => TrialAct,
): void {
  signed(command, reason).action((folder: string, flags: Grounds) =>
    enter(folder, actOf(flags as never, folder), flags),
  );
}

function defineOfNights(trial: Command): void {
  const simple = [
    ['exclude', 'Leaves a night out of the study. It is kept, and is not repeated.'],
    ['set-aside', 'Takes a night out of the trial, so that its visit is due again.'],
    ['miss', 'Marks a visit as missed, so that the next one can start.'],
    ['restore', 'Takes back exclude or miss.'],
    ['close', 'Closes a night that was cut off, as it is.'],
  ] as const;
  for (const [type, description] of simple) {
    const command = ofNight(subcommand(trial, type, description));
    acting(command, type === 'close' ? 'optional' : 'needed', (flags: NightFlags) => ({ type, night: nightOf(flags) }));
  }
  acting(
    ofNight(
      subcommand(
        trial,
        'move',
        'Moves a night that was recorded under the wrong person or visit. It keeps the condition that it ran.',
      ),
    )
      .requiredOption('--to <id>', 'who really slept it')
      .option('--to-visit <number>', 'which of their visits it was (default: the same number)', visitNumber)
      .option('--swap', 'let it change places with the night that is there'),
    'needed',
    (flags: NightFlags & { to: string; toVisit?: number; swap?: boolean }) => {
      const { to: subject, toVisit: visit = flags.visit, swap } = flags;
      return { type: 'move', night: nightOf(flags), subject, visit, swap };
    },
  );
  acting(
    ofNight(subcommand(trial, 'outcome', 'Enters outcomes of one visit.')).requiredOption(
      '--set <name=value>',
      'an outcome; repeatable',
      outcome,
    ),
    'optional',
    (flags: NightFlags & { set: Record<string, string> }) => ({
      type: 'outcomes',
      night: nightOf(flags),
      values: flags.set,
    }),
  );
  acting(
    ofNight(subcommand(trial, 'scoring', 'Names the scoring of a night that counts.')).requiredOption(
      '--scorers <names>',
      'one scorer, two for their consensus, or none for automatic stages',
      names,
    ),
    'optional',
    (flags: NightFlags & { scorers: string[] }) => ({
      type: 'scoring',
      night: nightOf(flags),
      scorers: flags.scorers.join().toLowerCase() === 'none' ? [] : flags.scorers,
    }),
  );
  acting(
    ofNight(subcommand(trial, 'guess', "Notes somebody's guess of a night's condition."))
      .requiredOption('--who <person>', GUESSERS.join(' or '), oneOf(GUESSERS))
      .requiredOption('--condition <name>', `the condition that they guess, or ${NO_GUESS} if they cannot tell`),
    'optional',
    (flags: NightFlags & { who: (typeof GUESSERS)[number]; condition: string }) => ({
      type: 'guess',
      night: nightOf(flags),
      who: flags.who,
      guess: flags.condition,
    }),
  );
  acting(
    ofNight(subcommand(trial, 'note', "Adds a note to a night's sheet."))
      .requiredOption('--text <text>', 'what happened')
      .option('--deviation', "it is a deviation, which the study's report lists"),
    'optional',
    (flags: NightFlags & { text: string; deviation?: boolean }) => ({
      type: 'remark',
      night: nightOf(flags),
      kind: flags.deviation ? 'deviation' : 'note',
      text: flags.text,
    }),
  );
}

function defineOfPeople(trial: Command): void {
  acting(
    ofPerson(subcommand(trial, 'withdraw', 'Withdraws a person, for whom no night can then start.')).option(
      '--with-nights',
      'leave their nights so far out of the study too',
    ),
    'needed',
    ({ subject, withNights }: { subject: string; withNights?: boolean }) => ({
      type: 'withdraw',
      subject,
      keepNights: !withNights,
    }),
  );
  acting(
    ofPerson(subcommand(trial, 'readmit', 'Takes back withdraw.')),
    'needed',
    ({ subject }: { subject: string }) => ({
      type: 'readmit',
      subject,
    }),
  );
  acting(
    ofPerson(
      subcommand(trial, 'rename', 'Corrects an ID. The person keeps their schedule and their nights.'),
    ).requiredOption('--to <id>', 'the right ID'),
    'needed',
    ({ subject, to }: { subject: string; to: string }) => ({ type: 'rename', subject, to }),
  );
  acting(
    ofNight(subcommand(trial, 'adverse-event', 'Notes an adverse event of a person, or of one of their nights.'))
      .requiredOption('--text <text>', 'what happened')
      .requiredOption('--severity <word>', SEVERITIES.join(', '), oneOf(SEVERITIES))
      .option('--serious', 'it is a serious adverse event'),
    'optional',
    (flags: NightFlags & { text: string; severity: (typeof SEVERITIES)[number]; serious?: boolean }) => {
      const { subject, visit, night, text, severity, serious } = flags;
      const whose = visit === undefined && night === undefined ? { subject } : { night: nightOf(flags) };
      return { type: 'adverse-event', ...whose, text, severity, serious };
    },
  );
}

function defineOfTrial(trial: Command): void {
  signed(
    subcommand(
      trial,
      'import',
      'Enters outcomes from a table with the columns subject and visit. All are entered, or none.',
    ),
    'optional',
  )
    .argument('<table>', 'CSV, TSV or xlsx')
    .option('--replace', 'let its values take the place of those that were entered before')
    .action(async (folder: string, table: string, flags: Grounds & { replace?: boolean }) => {
      const {
        remarks: [done, ...taken],
        isLate,
      } = await importOutcomes(folder, table, flags);
      print(done);
      taken.forEach(say);
      if (isLate) warn(LATE);
    });
  acting(
    subcommand(trial, 'amend', "Changes the trial's stimulus to that of a bed's saved set-up.")
      .option('--bed <name>', 'the bed, in a lab of several')
      .option('--output <spec>', 'for nights that are run with --output: each of those; repeatable', repeated),
    'needed',
    (flags: { bed?: string; output?: string[] }, folder) => {
      const bed = chooseBed(folder, flags.bed);
      return { type: 'amend', bed, outputs: flags.output ?? outputsOf(folder, requireSetup(folder, bed)) };
    },
  );
  signed(
    subcommand(
      trial,
      'freeze',
      'Lists what is unscored, missing or in doubt, and freezes the data. Later changes are flagged in the report.',
    ),
    'optional',
  ).action(async (folder: string, flags: Grounds) => {
    await printStatus(folder, { looseEndsOnly: true });
    enter(folder, { type: 'freeze' }, flags);
  });
  acting(
    subcommand(trial, 'accept', 'Accepts a ledger that has been changed, as it stands. The report says so.'),
    'needed',
    () => ({ type: 'accept' }),
  );
  acting(subcommand(trial, 'discard', 'Discards the allocation, before the first night.'), 'needed', () => ({
    type: 'discard',
  }));
}

export function define(trial: Command): void {
  trial.description("Shows how a lab's trial stands, and adds to its ledger, by the same rules as the keeper's page.");
  subcommand(trial, 'status', 'Lists the nights, and what is unscored, missing or in doubt.')
    .option('--json', 'as JSON')
    .action(printStatus);
  subcommand(trial, 'log', 'Prints the ledger as a table: when, who, what and why.').action(printLedger);
  defineOfNights(trial);
  defineOfPeople(trial);
  defineOfTrial(trial);
  trial.addHelpText(
    'after',
    `
Examples:
  sigmaloop trial status lab
  sigmaloop trial miss lab --subject P03 --visit 1 --reason "did not come"
  sigmaloop trial import lab recall.xlsx
  sigmaloop trial freeze lab`,
  );
}
