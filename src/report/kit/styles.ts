import { BLUE, GRID, INK, MUTED } from './colour.js';
import { PAGE_WIDTH } from './drawing.js';
import { html } from './markup.js';

/** Without quotes, so that it reads the same in a style sheet and in an attribute. */
export const FONTS = 'Inter, Segoe UI, Helvetica Neue, Arial, sans-serif';

export const STYLES = html`<style>
  * {
    box-sizing: border-box;
  }
  html {
    print-color-adjust: exact;
    -webkit-print-color-adjust: exact;
    scroll-padding-top: 56px;
  }
  body {
    margin: 0;
    color: ${INK};
    background: white;
    font: 15px/1.55 ${FONTS};
    overflow-wrap: anywhere;
  }
  header > div,
  nav > div,
  main,
  footer {
    max-width: ${PAGE_WIDTH + 48}px;
    margin: 0 auto;
    padding: 0 24px;
  }
  header {
    background: #14263c;
    color: white;
    padding: 34px 0 28px;
  }
  header p {
    margin: 0;
    color: #b9c9dc;
  }
  h1 {
    margin: 2px 0 8px;
    font-size: 30px;
    line-height: 1.2;
    letter-spacing: -0.01em;
  }
  h2 {
    margin: 52px 0 10px;
    padding-bottom: 8px;
    border-bottom: 2px solid ${INK};
    font-size: 21px;
  }
  h3 {
    margin: 0 0 10px;
    font-size: 15px;
  }
  h3 span {
    margin-right: 8px;
    color: ${BLUE};
  }
  p,
  li {
    max-width: 62em;
  }
  a {
    color: ${BLUE};
    text-decoration: none;
  }
  code {
    font-size: 0.9em;
  }
  .kind {
    font-size: 12px;
    font-weight: 600;
    letter-spacing: 0.1em;
    text-transform: uppercase;
  }
  nav {
    position: sticky;
    top: 0;
    z-index: 1;
    border-bottom: 1px solid ${GRID};
    background: white;
    font-size: 13px;
  }
  nav > div {
    display: flex;
    gap: 0 16px;
    overflow-x: auto;
    white-space: nowrap;
  }
  nav a {
    padding: 10px 0;
    color: ${MUTED};
    font-weight: 500;
  }
  main > ul {
    padding-left: 20px;
  }
  main > ul li {
    max-width: none;
    margin: 5px 0;
  }
  nav a:hover {
    color: ${BLUE};
  }
  .note {
    margin: 16px 0;
    padding: 10px 16px;
    border-left: 4px solid #8aa6c1;
    background: #f1f5f9;
    font-size: 14px;
  }
  .note ul {
    margin: 4px 0 0;
    padding-left: 18px;
  }
  .note.warning {
    border-color: #e69f00;
    background: #fff7e6;
  }
  .note.alert {
    border: 2px solid #d55e00;
    border-left-width: 8px;
    background: #fdeee3;
    font-size: 15px;
  }
  .cards {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(155px, 1fr));
    gap: 12px;
    margin: 22px 0;
  }
  .cards > div {
    padding: 12px 14px;
    border: 1px solid #d8dfe7;
    border-radius: 8px;
  }
  .cards dt,
  .cards small {
    display: block;
    color: ${MUTED};
    font-size: 12px;
    font-weight: 400;
    line-height: 1.35;
  }
  .cards dt {
    font-weight: 600;
  }
  .cards dd {
    margin: 0;
    font-size: 21px;
    font-weight: 650;
  }
  figure,
  .table {
    margin: 30px 0;
  }
  figure > svg {
    display: block;
    max-width: 100%;
    height: auto;
  }
  figcaption,
  .caption {
    max-width: none;
    margin: 10px 0 0;
    color: ${MUTED};
    font-size: 13px;
  }
  .scroll {
    overflow-x: auto;
  }
  table {
    width: 100%;
    border-collapse: collapse;
    font-size: 13px;
    font-variant-numeric: tabular-nums;
    overflow-wrap: normal;
  }
  th,
  td {
    padding: 5px 10px;
    border-bottom: 1px solid ${GRID};
  }
  th {
    border-bottom-color: ${INK};
    color: ${MUTED};
    font-weight: 600;
    vertical-align: bottom;
    white-space: pre-line;
  }
  td bdi {
    display: block;
    max-width: 36em;
    overflow-wrap: break-word;
    text-align: left;
  }
  .words {
    text-align: left;
  }
  .number {
    text-align: right;
  }
  td.number {
    white-space: nowrap;
  }
  .strong {
    background: #edf5fb;
    font-weight: 600;
  }
  details {
    margin: 14px 0;
  }
  summary {
    color: ${BLUE};
    font-size: 14px;
    font-weight: 600;
    cursor: pointer;
  }
  footer {
    margin-top: 48px;
    padding-bottom: 40px;
    color: ${MUTED};
    font-size: 12px;
  }
  @page {
    margin: 14mm;
  }
  @media print {
    body {
      zoom: 0.72;
    }
    nav,
    details:not([open]) {
      display: none;
    }
    header {
      padding: 0;
      background: none;
      color: ${INK};
    }
    header p {
      color: ${MUTED};
    }
    figure,
    tr,
    .cards,
    .note {
      break-inside: avoid;
    }
    h2,
    h3 {
      break-after: avoid;
    }
  }
</style>`;
