/** How spreadsheets and statistics programs write a value that is missing. */
export function isMissing(cell: string): boolean {
  return /^(|n\/?a|nan|null|#n\/a|#nv|[-–—.?])$/i.test(cell.trim());
}
