import { describe, expect, it } from 'vitest';
import type { StudyAnalysis } from '../../src/cohort/result.js';
import { lineWidth, wrapped } from '../../src/report/kit/wrap.js';
import { findings } from '../../src/report/study/findings.js';
import { studyReport } from '../../src/report/study/report.js';
import { flowFigures } from '../../src/report/study/trial/flow-figure.js';
import { trialMethods } from '../../src/report/study/trial/methods.js';
import { outputInWords } from '../../src/report/study/trial/stimulus-words.js';
import { SIGNED, concludedWith, lose, nightIn, plannedTrial, rowsOf, troubledTrial } from '../cohort/recorded.js';

const MARKUP = '<img src=x onerror=alert(1)>';

const textOf = (markup: string) =>
  markup
    .replace(/<style.*?<\/style>|<[^>]*>/gs, ' ')
    .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code)))
    .replace(/\s+/g, ' ');

const troubled = (...given: Parameters<typeof troubledTrial>) => {
  const { history, rows, plan } = troubledTrial(...given);
  return concludedWith(history, rows, plan);
};

const diagramOf = ({ account }: StudyAnalysis) =>
  flowFigures(account!).map(({ drawing }) => textOf(drawing.body.toString()));

describe('the section on the trial', () => {
  const study = troubled('crossover');
  const said = textOf(studyReport(study).html);

  it('comes first, and late changes stand beside the first finding', () => {
    expect(said).toMatch(
      /No primary endpoint[^]{0,200}changed after they were frozen[^]*?1 change after unblinding[^]*?Exploratory These/,
    );
    expect(said).toMatch(/region: \S+ The trial Figure 1 Flow of participants/);
  });

  it('draws a crossover by sequence and period', () => {
    const [diagram] = diagramOf(study);
    expect(diagram).toContain(
      'Period 1: sham Nights planned 6 Repeats +1 Received 7 Set aside for a repeat −1 The reference came off Removed from the table −1 Left out of the tests −1 The plan excludes this person. Nights analysed 4 1 slept in another period',
    );
    expect(diagram).toContain('People allocated 6 Withdrawn −1 Could not sleep in the lab People analysed 5');
    expect(diagram).toContain('Analysed in the whole trial People 10 Nights 13');
  });

  it('draws a parallel trial by arm', () => {
    expect(diagramOf(troubled('parallel'))[0]).toMatch(
      /Allocated to sham People 6 Allocated to stim People 6 Intervention Nights planned 12 Repeats \+1 Withdrawn −1 Moved away Received 12 /,
    );
  });

  it('lists the rest', () => {
    for (const words of [
      'unblinding P2 2 Its scoring changed. found on the disk',
      'P1 1 sham The reference came off Analysed as night 2',
      'P1 1 It was repeated after visit 2.',
      'P3 – – severe, serious A fall at home',
      'stim 7 100 0 0 −50',
    ])
      expect(said).toContain(words);
  });

  it('has the late changes after the first of the printed findings too', () => {
    expect(findings(study)[1]).toContain('1 change after unblinding');
  });

  it.each([
    [2, 'Sleepers a 1 2 1 6 −0.25'],
    [5, 'Guessed right Guessed wrong Cannot tell Not asked Blinding index (95% interval) Sleepers a 1 2 1 0 0.13'],
  ])('sets the guesses among %i conditions against the truth', (count, words) => {
    const history = plannedTrial('parallel', 20, [...'abcde'].slice(0, count));
    ['a', 'b', 'b', '?'].forEach((sleeper, i) => (history.nights[i * count].guesses = { sleeper }));
    expect(textOf(studyReport(concludedWith(history, rowsOf(history))).html)).toContain(words);
  });

  it('says that there was nothing, where there was nothing', () => {
    const history = plannedTrial('parallel', 6);
    const quiet = textOf(studyReport(concludedWith(history, rowsOf(history))).html);
    expect(quiet).toMatch(
      /Every visit has a night in the tests.*Deviations None was recorded.*how well the blinding held/,
    );
    expect(quiet).not.toMatch(/changed after they were frozen|NaN|undefined/);
    expect(studyReport(concludedWith(null, rowsOf(history))).html).not.toMatch(/The trial<|CONSORT|Blinding\./);
  });

  it("keeps users' words as text, and counts the reasons that it has no room for", () => {
    const history = plannedTrial('parallel', 16, [MARKUP, 'sham']);
    ['P1', 'P3', 'P5', 'P7', 'P9'].forEach((subject, i) =>
      lose(history, subject, 1, 'excluded', i < 2 ? MARKUP : `${i}`),
    );
    const about = { ...SIGNED, subject: MARKUP, visit: 1, by: MARKUP, reason: MARKUP, text: MARKUP };
    history.deviations.push(about);
    history.lateChanges.push({ ...about, afterUnblinding: true });
    history.adverseEvents.push({ ...about, condition: MARKUP, severity: 'mild', serious: false });
    history.stimuli.push({ ...about, outputs: [`sound:${MARKUP}.wav`] });
    nightIn(history, 'P2', 1).guesses = { sleeper: MARKUP };
    const study = concludedWith({ ...history, studyId: MARKUP, strata: { [MARKUP]: [MARKUP] } }, rowsOf(history));
    const { html, figures, pngPage } = studyReport(study);
    expect(html + figures[0].svg).not.toMatch(/<img|NaN|undefined|Infinity|\[object/);
    expect(pngPage).not.toContain(MARKUP);
    expect(diagramOf(study)[0]).toContain(`Excluded −5 2 × ${MARKUP} 1 × 2 2 × other reasons`);
  });

  it.each([
    ['parallel', 8, 8],
    ['crossover', 3, 6],
    ['crossover', 7, 14],
    ['crossover', 8, 8],
  ] as const)('a %s trial of %i conditions fits printed pages, with every branch', (design, count, branches) => {
    const study = troubled(design, [...'abcdefgh'].slice(0, count), 2 * branches);
    for (const { drawing } of flowFigures(study.account!))
      expect([drawing.width <= 900, drawing.height <= 1200]).toEqual([true, true]);
    const all = diagramOf(study).join();
    expect([all.match(/Allocated to/g)!.length, all.match(/People analysed/g)!.length]).toEqual([branches, branches]);
  });
});

it('breaks lines in any script, and never between a letter and its marks', () => {
  expect(wrapped('The reference came off', 100, 11, 2)).toEqual(['The reference', 'came off']);
  expect(wrapped('被'.repeat(30), 100, 11, 2)).toEqual(['被'.repeat(8), `${'被'.repeat(6)}…`]);
  for (const line of wrapped('ที่นี่'.repeat(30), 100, 11, 9)) {
    expect(line).toMatch(/^\P{M}/u);
    expect(lineWidth(line, 11)).toBeLessThanOrEqual(100);
  }
});

describe('the methods', () => {
  const methodsOf = (history: ReturnType<typeof plannedTrial>) =>
    Object.fromEntries(trialMethods(concludedWith(history, rowsOf(history)).account!));

  it.each([
    ['sound:pink,ms=50', 'a burst of pink noise lasting 50 ms'],
    ['sound', 'a burst of pink noise'],
    ['sound:tone,hz=500,ms=50,ramp=5', 'a sine tone at 500 Hz lasting 50 ms with fades of 5 ms'],
    ['sound:C:\\lab\\cues.wav', 'the sound file cues.wav'],
    ['sound:cues.txt', 'the next sound of the list cues.txt'],
    ['serial,stim=11/13,sham=12', 'a code sent to a trigger box (11 and 13 for a stimulus; 12 for a sham)'],
    ['udp', 'a message sent to another program by UDP'],
    ['constructor', 'the output "constructor"'],
    ['sound,ms=1,ms=2', 'the output "sound,ms=1,ms=2"'],
  ])('tell the output %s', (text, words) => expect(outputInWords(text)).toBe(words));

  it('tell the amendments, the protocols, the allocation and the blinding', () => {
    const { history } = troubledTrial('crossover');
    history.stimuli.push({
      ...SIGNED,
      utc: '2026-04-01T08:00:00Z',
      reason: 'too short',
      outputs: ['sound:pink,ms=500'],
    });
    Object.assign(history.conditions[1].protocol, { maxPerMinute: 9, sound: 'tone,hz=500,ms=50' });
    nightIn(history, 'P1', 1).scorers = ['a', 'b'];
    const { Stimulus, Conditions, Allocation, Blinding } = methodsOf({ ...history, strata: { sex: ['F', 'M'] } });
    expect(Stimulus).toMatch(
      /lasting 50 ms\. It was locked on 2026-03-02\. On 2026-04-01 it was changed to .* 500 ms .*"too short"/,
    );
    expect(Stimulus).toContain('stim had a sound of its own, a sine tone at 500 Hz lasting 50 ms.');
    expect(Conditions).toMatch(
      /In sham, .*N2 or N3.*trough \(180°\), and every one was a sham\. In stim, .* none was a sham/,
    );
    expect(Conditions).toMatch(/also differed in maxPerMinute \(\d+ in sham; 9 in stim\)\.$/);
    expect(Allocation).toMatch(/^12 people were .* crossover .* blocks of 2 or 4 people, stratified by sex \(F, M\)/);
    expect(Blinding).toMatch(
      /1 had the consensus.*frozen before unblinding, on 2026-06-01.*1 change between.*1 change after unblinding/,
    );
  });

  it('claim nothing that the record does not hold', () => {
    const history = plannedTrial('parallel', 4);
    const all = Object.values(
      methodsOf({ ...history, stimuli: [], blockSizes: [], frozenUtc: history.unblindedUtc }),
    ).join(' ');
    expect(all).toMatch(
      /does not hold the stimulus.*otherwise the same.*without strata.*only by the unblinding.*No guesses/,
    );
    expect(all).not.toMatch(/locked|blocks|Williams|consensus|Bang/);
  });
});
