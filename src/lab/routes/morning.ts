/** The routes of a night's morning sheet, and of the overview of all nights. */
import { z } from 'zod';
import { type Routes, taking } from '../../server/routes.js';
import { keepTrial } from '../../trial/acts.js';
import type { Deviation } from '../../trial/deviations.js';
import { GUESSERS } from '../../trial/questions.js';
import { STEPS, typedText } from '../../trial/ledger/entries.js';
import { readTrial } from '../../trial/ledger/ledger.js';
import { type NightRecord, logOf } from '../../trial/ledger/state.js';
import { listNights } from '../../trial/nights.js';
import { allocationOf } from '../../trial/places.js';
import { type ListedNight, OVER, listedNight, stateOf } from '../../trial/progress.js';
import { describeScoring, scoringsOf } from '../../trial/scorings.js';
import { deviationsIn } from '../check-trial.js';
import type { Check, Sheets } from '../sheets.js';
import type { Viewers } from '../viewers.js';
import { type Asked, enter, named, namedNight } from './asked.js';

export interface Sheet extends ListedNight {
  readonly record: NightRecord;
  /** Null while the night is being verified. */
  readonly check: Check | null;
  readonly deviations: readonly Deviation[];
  /** How far each scorer has come, in words. */
  readonly scorings: readonly string[];
  /** Whose guess of the condition has been noted. What they guessed is not shown. */
  readonly guessedBy: readonly (typeof GUESSERS)[number][];
  /** In words. */
  readonly adverseEvents: readonly string[];
}

export function morningRoutes(lab: string, sheets: Sheets, viewers: Viewers) {
  function sheetOf({ trial, night }: Asked): Sheet {
    const listed = listedNight(trial, night);
    const check = sheets.checkOf(listed);
    return {
      ...listed,
      record: night.record,
      check,
      deviations: deviationsIn(trial, night, check),
      scorings: scoringsOf(night, listed.archive).saved.map(describeScoring),
      guessedBy: GUESSERS.filter((who) => night.guesses[who] !== undefined),
      adverseEvents: logOf(trial, 'adverse_event').flatMap((logged) => (logged.night === night ? logged.text : [])),
    };
  }
  const over = (given: { id: string }): Asked => namedNight(lab, given, ...OVER);

  return {
    'GET /api/sheet': taking(named, (given) => sheetOf(over(given))),

    'GET /api/overview': (): Sheet[] => {
      const trial = readTrial(lab);
      return listNights(trial)
        .filter((night) => night.kind !== 'rehearsal' && OVER.some((state) => state === stateOf(trial, night)))
        .map((night) => sheetOf({ trial, night }))
        .sort((a, b) => (b.startTime ?? '').localeCompare(a.startTime ?? ''));
    },

    /** For a guess. No other route names them, so that none is on show beside a night. */
    'GET /api/conditions': (): string[] => allocationOf(readTrial(lab)).conditions.map(({ name }) => name),

    'POST /api/night/verify': taking(named, (given) => {
      const { trial, night } = over(given);
      sheets.forget(listedNight(trial, night));
    }),

    'POST /api/night/remark': taking(named.extend(STEPS.remark), ({ kind, text, ...given }) =>
      enter(lab, given, { type: 'remark', kind, text }),
    ),

    'POST /api/night/review': taking(named.extend({ blind: z.boolean() }), async (given) => ({
      url: await viewers.urlOf(lab, over(given).night, given.blind),
    })),

    'POST /api/night/set-aside': taking(named.extend({ reason: typedText }), async (given) => {
      await viewers.close([over(given).night]);
      return { id: keepTrial(lab, { type: 'set-aside', night: given.id }, given).id ?? given.id };
    }),
  } satisfies Routes;
}
