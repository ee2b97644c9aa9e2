/** The tables of stimulus against control. */
import { TIME_FREQUENCY } from '../../analysis/stimulation/time-frequency.js';
import { type ResultTable, tableOf } from '../../analysis/table.js';
import type { Cell } from '../../formats/tsv.js';
import type { StudyAnalysis } from '../result.js';
import { PHASE_BINS } from '../nights/responses.js';
import { RESPONSES } from '../statistics/responses/quantities.js';
import { type EffectsBySet, type ResponseMap, type SetInGroup, setTests } from '../statistics/stimulation.js';
import { intervalOf } from '../statistics/test.js';
import { ROLE_COLUMNS, TEST_COLUMNS, type TestRow, controlCell } from './columns.js';

const INTERVAL_COLUMNS = {
  ci_low: ({ test }: TestRow) => intervalOf(test)[0],
  ci_high: ({ test }: TestRow) => intervalOf(test)[1],
};

function setTable(file: string, column: string, bySet: EffectsBySet | null): ResultTable {
  const rows = (bySet ? setTests(bySet) : []).map(({ quantity, set, group, control, test }) => {
    const groups = control.arm === undefined ? [group] : [group, control.arm];
    return { measure: quantity.name, night: null, groups, test, set, control };
  });
  return tableOf<(typeof rows)[number]>(file, rows, {
    measure: (row) => row.measure,
    [column]: ({ set }) => set.cue ?? set.phase,
    ...TEST_COLUMNS,
    ...INTERVAL_COLUMNS,
    condition: ({ set }) => set.condition,
    control: ({ control }) => controlCell([control]),
    balance: ({ control }) => control.verdict,
    note: ({ test }) => test.note,
    ...ROLE_COLUMNS,
  });
}

const SET_COLUMNS = {
  condition: ({ set }: SetInGroup) => set.condition,
  phase_deg: ({ set }: SetInGroup) => set.phase,
  cue: ({ set }: SetInGroup) => set.cue,
  group: ({ group }: SetInGroup) => group,
};

function balanceTable(all: readonly SetInGroup[]): ResultTable {
  const rows = all.flatMap((one) => one.control.balance.map((balance) => ({ ...one, balance })));
  return tableOf<(typeof rows)[number]>('stimulation_balance.tsv', rows, {
    ...SET_COLUMNS,
    before: ({ balance }) => balance.name,
    stim: ({ balance }) => balance.stim,
    control: ({ balance }) => balance.control,
    smd: ({ balance }) => balance.smd,
    p: ({ balance }) => balance.p,
    n: ({ control }) => control.people,
    correction: () => 'none',
  });
}

function curveTable(all: readonly SetInGroup[]): ResultTable {
  const rows = all.flatMap((one) =>
    one.byPhase.flatMap((bins, response) =>
      bins.map((test, bin) => ({ ...one, measure: RESPONSES[response].name, night: null, groups: [], test, bin })),
    ),
  );
  return tableOf<(typeof rows)[number]>(
    'stimulation_by_phase.tsv',
    rows.filter(({ test }) => test.a.n > 0),
    {
      measure: (row) => row.measure,
      ...SET_COLUMNS,
      phase_before_deg: ({ bin }) => (360 * bin) / PHASE_BINS,
      n: ({ test }) => test.a.n,
      estimate: ({ test }) => test.estimate?.value,
      ...INTERVAL_COLUMNS,
    },
  );
}

function mapTable(
  file: string,
  all: readonly ResponseMap[],
  places: Record<string, (site: number) => Cell>,
): ResultTable {
  const rows = all.flatMap(({ quantity, set, maps }) =>
    maps.flatMap(({ groups, tests }) =>
      tests.map((test, site) => ({ measure: quantity.name, night: null, groups, test, set, site })),
    ),
  );
  type Row = (typeof rows)[number];
  return tableOf<Row>(file, rows, {
    measure: (row) => row.measure,
    phase_deg: (row) => row.set.phase,
    cue: (row) => row.set.cue,
    ...Object.fromEntries(Object.entries(places).map(([name, place]) => [name, ({ site }: Row) => place(site)])),
    ...TEST_COLUMNS,
    condition: (row) => row.set.condition,
  });
}

export function stimulationTables({ design, statistics: { stimulation } }: StudyAnalysis): ResultTable[] {
  if (!stimulation) return [];
  const { timesSeconds, frequenciesHz } = TIME_FREQUENCY;
  return [
    setTable('stimulation.tsv', 'phase_deg', stimulation),
    setTable('stimulation_cues.tsv', 'cue', stimulation.byCue),
    balanceTable([...(stimulation.inGroups ?? []), ...(stimulation.byCue?.inGroups ?? [])]),
    curveTable(stimulation.inGroups ?? []),
    mapTable('stimulation_channels.tsv', stimulation.onChannels, { channel: (site) => design.channels[site].name }),
    mapTable('stimulation_power.tsv', stimulation.inTimeAndFrequency, {
      time_s: (site) => timesSeconds[Math.floor(site / frequenciesHz.length)],
      freq_hz: (site) => frequenciesHz[site % frequenciesHz.length],
    }),
  ];
}
