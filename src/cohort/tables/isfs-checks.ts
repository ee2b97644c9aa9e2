import { type ResultTable, tableOf } from '../../analysis/table.js';
import type { StudyAnalysis } from '../result.js';
import { CHECKS, sizeOf } from '../statistics/isfs-checks.js';
import { TEST_COLUMNS } from './columns.js';

/** It has no corrected p, for none of its rows is a finding. */
export function isfsCheckTable({ statistics }: StudyAnalysis): ResultTable {
  const rows = (statistics.isfsChecks?.isfs_strength ?? []).flatMap(({ groups, occasion, tests, minutes }) =>
    CHECKS.flatMap((check) => {
      const test = tests[check];
      return test ? { measure: 'isfs_strength', check, groups, night: occasion.label, test, minutes } : [];
    }),
  );
  const { night, group_a, group_b, n, n_a, n_b, mean_a, mean_b, se, cohens_d, test, statistic, df, p, correction } =
    TEST_COLUMNS;
  return tableOf('isfs_checks.tsv', rows, {
    check: (row) => row.check,
    ...{ night, group_a, group_b, n, n_a, n_b, mean_a, mean_b },
    estimate: (row) => sizeOf(row.test),
    ...{ se, cohens_d, test, statistic, df, p, correction },
    minutes: (row) => (row.check === 'equal_n2' ? row.minutes : null),
  });
}
