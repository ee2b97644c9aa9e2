/** A report: one page that needs no other file and runs no script, and its figures as files of their own. */
import { BUILD } from '../../core/package.js';
import { type Drawing, column, text } from './drawing.js';
import { type Content, type Markup, html, svg } from './markup.js';
import { PNG_PAGE_FILE, pngPage } from './png-page.js';
import { FONTS, STYLES } from './styles.js';

export interface Figure {
  /** For its file; it is made safe and unique. */
  readonly name: string;
  readonly title: string;
  readonly caption: Content;
  readonly drawing: Drawing;
  /** On a narrow screen it scrolls and does not shrink, for it is to be read. */
  readonly keepsSize?: boolean;
}

export interface Section {
  readonly title: string;
  /** For the menu, where the title is long. */
  readonly shortTitle?: string;
  readonly parts: readonly (Figure | Content)[];
}

export interface Page {
  /** Such as `Night report`. */
  readonly kind: string;
  readonly title: string;
  /** Facts under the title. */
  readonly facts: readonly string[];
  /** Alerts and headline findings, before the first section. */
  readonly opening: Content;
  /** What is `null` or `false` is left out. */
  readonly sections: readonly (Section | null | false)[];
  readonly footer?: Content;
  /** Words that every figure's file carries, such as `Simulated data`, for it will travel without the page. */
  readonly stamp?: string;
}

export interface Report {
  readonly html: string;
  /** Each `name` is safe as a file's name, and has no extension. */
  readonly figures: readonly { readonly name: string; readonly svg: string }[];
  /** The page that saves them as PNG. The report links to it at `PNG_PAGE_FILE`. */
  readonly pngPage: string;
}

/** `alert` is for what must not be missed. */
export function note(level: 'info' | 'warning' | 'alert', title: string, body: Content): Markup {
  return html`<div class="note ${level}" role="note"><strong>${title}</strong> ${body}</div>`;
}

export function paragraph(body: Content): Markup {
  return html`<p>${body}</p>`;
}

export function bullets(items: readonly Content[]): Markup {
  return html`<ul>
    ${items.map((item) => item && html`<li>${item}</li>`)}
  </ul>`;
}

export interface Card {
  readonly label: string;
  readonly value: string;
  readonly detail?: string;
}

export function cards(all: readonly (Card | null | undefined | false)[]): Markup {
  const card = ({ label, value, detail }: Card): Markup =>
    html`<div>
      <dt>${label}</dt>
      <dd>${value}<small>${detail}</small></dd>
    </div>`;
  return html`<dl class="cards">${all.map((one) => one && card(one))}</dl>`;
}

function picture({ width, height, body }: Drawing, title: string): Markup {
  return svg`<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="${FONTS}" role="img" aria-label="${title}"><rect width="100%" height="100%" fill="white"/>${body}</svg>`;
}

function framed({ drawing, title, keepsSize }: Figure): Markup {
  return keepsSize ? html`<div class="scroll">${picture(drawing, title)}</div>` : picture(drawing, title);
}

function figureFile({ drawing, title }: Figure, stamp: string | undefined): string {
  const words = stamp && { width: drawing.width, height: 14, body: text(4, 6, stamp, { anchor: 'start', bold: true }) };
  return `<?xml version="1.0" encoding="UTF-8"?>\n${picture(column([drawing, words || null], 4), title).toString()}\n`;
}

/** Numbered, which keeps names unique whatever they came from. */
function fileName({ name }: Figure, number: number): string {
  const plain = name.toLowerCase().replace(/[^a-z0-9]+/g, '-');
  return `${String(number).padStart(2, '0')}-${plain.slice(0, 60)}`.replace(/-$/, '');
}

const isFigure = (part: Figure | Content): part is Figure => part instanceof Object && 'drawing' in part;

export function renderReport({ kind, title, facts, opening, sections: given, footer, stamp }: Page): Report {
  const sections = given.flatMap((section) => section || []);
  const figures = sections.flatMap((section) => section.parts.filter(isFigure));
  const show = (part: Figure | Content): Content =>
    isFigure(part)
      ? html`<figure>
          <h3><span>Figure ${figures.indexOf(part) + 1}</span> ${part.title}</h3>
          ${framed(part)}
          <figcaption>${part.caption}</figcaption>
        </figure>`
      : part;
  const page = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; img-src data:; style-src 'unsafe-inline'"
        />
        <title>${title} · ${kind}</title>
        ${STYLES}
      </head>
      <body>
        <header>
          <div>
            <p class="kind">sigmaloop · ${kind}</p>
            <h1>${title}</h1>
            <p>${facts.join(' · ')}</p>
          </div>
        </header>
        <nav>
          <div>
            ${sections.map((section, i) => html`<a href="#section-${i + 1}">${section.shortTitle ?? section.title}</a>`)}
          </div>
        </nav>
        <main>
          ${opening}
          ${sections.map(
            (section, i) =>
              html`<section id="section-${i + 1}">
                <h2>${section.title}</h2>
                ${section.parts.map(show)}
              </section>`,
          )}
        </main>
        <footer>
          ${footer} ${figures.length > 0 && html`<a href="${PNG_PAGE_FILE}">Save the figures as PNG.</a>`} Made by
          sigmaloop ${BUILD}, which is research software and not a medical device.
        </footer>
      </body>
    </html>`;
  const files = figures.map((figure, i) => ({ name: fileName(figure, i + 1), svg: figureFile(figure, stamp) }));
  return { html: `${page.toString()}\n`, figures: files, pngPage: pngPage(title, files) };
}
