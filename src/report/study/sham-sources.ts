/** Which night gave each person's virtual shams. */
import type { StudyAnalysis } from '../../cohort/result.js';
import type { ShamSource } from '../../cohort/statistics/responses/last-resort.js';
import { type Content, html } from '../kit/markup.js';
import { table } from '../kit/table.js';

function useOf({ use, problem, stagedAutomatically }: ShamSource): string {
  if (use === 'used') return stagedAutomatically ? 'Used, with automatic stages.' : 'Used.';
  return use === 'unusable' ? `Unusable. ${problem}` : 'Not used.';
}

export function shamSourceTable({ shamSources = [] }: StudyAnalysis): Content {
  if (shamSources.length === 0) return null;
  return table(
    shamSources,
    [
      { head: 'Subject', cell: ({ subject }) => subject },
      { head: 'Night', cell: ({ night }) => night ?? 'unstimulated', words: true },
      {
        head: 'Recording',
        cell: ({ name, folder }) => (folder === null ? name : html`<a href="${folder}/report.html">${name}</a>`),
        words: true,
      },
      { head: 'Use', cell: useOf, words: true },
    ],
    {
      title: 'The nights of the virtual shams',
      folded: shamSources.length > 20,
      note: "An unstimulated night is no night of the study. It is used only for stimuli that have no control within the study, and whose night's archive holds a protocol to replay.",
    },
  );
}
