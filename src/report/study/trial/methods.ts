/** The stimulus, the conditions, the allocation and the blinding, as far as the trial's record holds them. */
import { isDeepStrictEqual } from 'node:util';
import type { TrialAccount } from '../../../cohort/account/account.js';
import { distinct } from '../../../cohort/known.js';
import { dayOf } from '../../../core/clock.js';
import { counted, listed, percent } from '../../../core/wording.js';
import { sum } from '../../../dsp/descriptive.js';
import { describeTarget } from '../../../protocol/targets.js';
import { type TrialHistory } from '../../../trial/history.js';
import { GUESSERS } from '../../../trial/questions.js';
import { sentences } from '../../night/words.js';
import { outputInWords } from './stimulus-words.js';

type Conditions = TrialHistory['conditions'];

const either = (words: readonly (string | number)[]): string =>
  listed(words.map(String), Infinity).replace(/ and (?=\S+$)/, ' or ');

function stimulusInWords({ stimuli, conditions }: TrialHistory): string {
  const inWords = (outputs: readonly string[]): string =>
    listed(outputs.map(outputInWords)) || 'nothing, as there was no output and triggers were only logged';
  const first = stimuli.at(0);
  const amendments = stimuli
    .slice(1)
    .map(
      ({ utc, reason, outputs }) =>
        `On ${dayOf(utc)} it was changed to ${inWords(outputs)}${reason ? ` ("${reason}")` : ''}.`,
    );
  const ownSounds = conditions.flatMap(({ name, protocol: { sound } }) => {
    return sound === undefined
      ? []
      : `The condition ${name} had a sound of its own, ${outputInWords(`sound:${sound}`)}.`;
  });
  return sentences(
    first ? `The stimulus was ${inWords(first.outputs)}.` : "The trial's record does not hold the stimulus.",
    first &&
      `It was locked on ${dayOf(first.utc)}${amendments.length > 0 ? '' : ', and no change to it was recorded'}.`,
    ...amendments,
    ...ownSounds,
  );
}

function conditionInWords({ name, protocol: { targets, stages, shamShare } }: Conditions[number]): string {
  const shams =
    shamShare === 0
      ? 'none was a sham'
      : shamShare === 1
        ? 'every one was a sham'
        : `${percent(shamShare, Number.isInteger(100 * shamShare) ? 0 : 1)} of them were shams`;
  return `In ${name}, triggers in ${either(stages)} sleep aimed at the ISFS's ${listed(targets.map(describeTarget), 36)}, and ${shams}.`;
}

/** These are told in words, or do not bear on what a sleeper was given. */
const NO_DIFFERENCE = ['targets', 'stages', 'shamShare', 'sound', '$schema', 'name', 'description', 'seed', 'blinded'];

/** Any field counts, so that one which a later release adds is not passed over. */
function differencesInWords(conditions: Conditions): string {
  const fields = conditions.map(({ protocol }) => new Map<string, unknown>(Object.entries(protocol)));
  const differences = distinct(fields.flatMap((own) => [...own.keys()]))
    .filter((field) => !NO_DIFFERENCE.includes(field))
    .filter((field) => fields.some((own) => !isDeepStrictEqual(own.get(field), fields[0].get(field))))
    .map((field) => {
      const values = fields.map((own) => (own.has(field) ? JSON.stringify(own.get(field)) : 'not set'));
      const holders = (value: string): string =>
        listed(conditions.filter((_, i) => values[i] === value).map(({ name }) => name));
      return `${field} (${distinct(values)
        .map((value) => `${value} in ${holders(value)}`)
        .join('; ')})`;
    });
  return differences.length > 0
    ? `The protocols also differed in ${listed(differences, Infinity)}.`
    : 'The protocols were otherwise the same.';
}

function conditionsInWords({ conditions }: TrialHistory): string {
  return sentences(
    ...conditions.map(conditionInWords),
    conditions.some(({ protocol }) => protocol.shamShare > 0) && 'A sham is a trigger at which no stimulus is given.',
    differencesInWords(conditions),
  );
}

function allocationInWords({ design, conditions, visitCount, blockSizes, strata, people }: TrialHistory): string {
  const sizes = distinct(blockSizes).sort((a, b) => a - b);
  const factors = Object.entries(strata).map(([factor, levels]) => `${factor} (${levels.join(', ')})`);
  const to =
    design === 'crossover'
      ? `an order of the ${conditions.length} conditions, in a crossover with one condition at each visit (a Williams design)`
      : `one of ${conditions.length} parallel arms, for ${counted(visitCount, 'night')}`;
  return sentences(
    `${counted(people.length, 'person was', 'people were')} allocated at random to ${to}.`,
    `sigmaloop drew the schedule${sizes.length > 0 ? ` in shuffled blocks of ${either(sizes)} people` : ''}, ${factors.length > 0 ? `stratified by ${listed(factors)}` : 'without strata'}.`,
    'It kept the schedule sealed, and did not show it to those who enrolled people.',
  );
}

function scoringInWords({ nights }: TrialAccount): string | false {
  const analysed = nights.filter(({ fate }) => fate === 'analysed');
  const ways = ['had no scorer', 'had one scorer', 'had the consensus of two scorers'].flatMap((way, scorers) => {
    const count = analysed.filter((night) => Math.min(2, night.scorers.length) === scorers).length;
    return count > 0 ? `${count} ${way}` : [];
  });
  return ways.length > 0 && `Of the trial's ${counted(analysed.length, 'analysed night')}, ${listed(ways)}.`;
}

function blindingInWords(account: TrialAccount): string {
  const { frozenUtc, unblindedUtc, lateChanges } = account.history;
  const unblinded = lateChanges.filter(({ afterUnblinding }) => afterUnblinding).length;
  const asked = GUESSERS.flatMap((guesser) => {
    const count = sum(account.guesses.filter((row) => row.guesser === guesser).map(({ nights }) => nights));
    return count > 0 ? `by the ${guesser} for ${counted(count, 'night')}` : [];
  });
  const changes = [
    lateChanges.length > unblinded &&
      `${counted(lateChanges.length - unblinded, 'change')} between freezing and unblinding`,
    unblinded > 0 && `${counted(unblinded, 'change')} after unblinding`,
  ].flatMap((words) => words || []);
  return sentences(
    `sigmaloop hid each night's condition from the technicians who ran it and from its scorers until the trial was unblinded on ${dayOf(unblindedUtc)}, apart from any early unblinding that is listed among the deviations.`,
    scoringInWords(account),
    Date.parse(frozenUtc) < Date.parse(unblindedUtc)
      ? `The data were frozen before unblinding, on ${dayOf(frozenUtc)}.`
      : 'The data were frozen only by the unblinding itself.',
    `The trial's record holds ${listed(changes) || 'no later change'}.`,
    asked.length > 0
      ? `The condition was guessed ${listed(asked)}, and the guesses were summed up by Bang's blinding index.`
      : 'No guesses of the condition were recorded.',
  );
}

export function trialMethods(account: TrialAccount): [topic: string, words: string][] {
  const { history } = account;
  return [
    ['Stimulus', stimulusInWords(history)],
    ['Conditions', conditionsInWords(history)],
    ['Allocation', allocationInWords(history)],
    ['Blinding', blindingInWords(account)],
  ];
}
