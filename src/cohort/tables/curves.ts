/** The tables of curves, bin by bin, of preferred phases, and of the checks of the ISFS. */
import { type ResultTable, tableOf } from '../../analysis/table.js';
import type { Cell } from '../../formats/tsv.js';
import type { Rows } from '../../stats/null-maps.js';
import { summarise } from '../../stats/t-test.js';
import type { StudyAnalysis } from '../result.js';
import type { CurveInfo } from '../statistics/curves.js';
import { columnOf, everyMap } from '../statistics/maps.js';
import { type Occasion, byGroup, occasionsOf } from '../statistics/values.js';
import { TEST_COLUMNS } from './columns.js';
import { isfsCheckTable } from './isfs-checks.js';

interface Bin {
  readonly curve: CurveInfo;
  readonly place: string;
  readonly bin: number;
}

const BIN_COLUMNS: Record<string, (row: Bin) => Cell> = {
  measure: ({ curve }) => curve.name,
  place: ({ place }) => place,
  x: ({ curve: { x, y }, bin }) => x.values[Math.floor(bin / (y?.values.length ?? 1))],
  y: ({ curve: { y }, bin }) => y?.values[bin % y.values.length],
};

function meanTable({ design, statistics: { curves, phases } }: StudyAnalysis): ResultTable {
  const all: (Omit<Bin, 'bin'> & { occasion: Occasion; rows: readonly Rows[] })[] = [
    ...curves.flatMap(({ occasions, ...about }) => occasions.map((maps) => ({ ...about, ...maps }))),
    ...phases.flatMap(({ rates }) =>
      rates
        ? occasionsOf(design).map((occasion) => ({
            ...rates,
            occasion,
            rows: byGroup(design, rates.values.rows(occasion)),
          }))
        : [],
    ),
  ];
  const bins = all.flatMap(({ curve, place, occasion, rows }) =>
    rows.flatMap((own, group) =>
      own[0].map((_, bin) => ({ curve, place, occasion, group, bin, ...summarise(columnOf(own, bin)) })),
    ),
  );
  return tableOf(
    'curves.tsv',
    bins.filter(({ n }) => n > 0),
    {
      ...BIN_COLUMNS,
      night: (row) => row.occasion.label,
      group: (row) => design.plan.groups[row.group],
      n: (row) => row.n,
      mean: (row) => row.mean,
      sd: (row) => row.sd,
    },
  );
}

function comparisonTable({ statistics }: StudyAnalysis): ResultTable {
  const rows = statistics.curves.flatMap(({ curve, place, occasions }) =>
    occasions.flatMap((maps) =>
      everyMap(maps).flatMap(({ groups, tests }) =>
        tests.map((test, bin) => ({
          ...{ curve, place, bin, measure: curve.name, night: maps.occasion.label, groups, test },
          n: 'cohensD' in test ? undefined : columnOf(maps.rows.flat(), bin).length,
        })),
      ),
    ),
  );
  const tested = rows.filter(({ test }) => Number.isFinite(test.p));
  return tableOf<(typeof rows)[number]>('curve_comparisons.tsv', tested, { ...BIN_COLUMNS, ...TEST_COLUMNS });
}

function phaseTable({ statistics }: StudyAnalysis): ResultTable {
  const rows = statistics.phases.flatMap(({ quantity: { name, place }, rates, tests }) =>
    tests.map((test) => ({
      measure: name,
      place,
      night: test.occasion.label,
      groups: test.groups,
      n: test.n,
      test,
      untested: rates?.curve.untested,
    })),
  );
  const { group_a, group_b, night, n, test, statistic, df, df_effect, p, p_corrected, correction } = TEST_COLUMNS;
  return tableOf('phases.tsv', rows, {
    measure: (row) => row.measure,
    place: (row) => row.place,
    ...{ night, group_a, group_b, n },
    mean_phase_deg: (row) => row.test.meanDeg,
    vector_length: (row) => row.test.length,
    ...{ test, statistic, df, df_effect, p, p_corrected, correction },
    note: ({ untested }) => untested && `not tested, since ${untested}`,
  });
}

export const curveTables = (study: StudyAnalysis): ResultTable[] => [
  meanTable(study),
  comparisonTable(study),
  phaseTable(study),
  isfsCheckTable(study),
];
