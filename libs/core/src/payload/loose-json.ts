import { meansInvalid } from './invalid-values';

/** A string, a comma before a closing bracket, or a bare word with the colon before it, if there is one. */
const TOKEN = /"[^"\\]*(?:\\[^][^"\\]*)*"?|,\s*(?=[}\]])|(:\s*)?([\w.+#()-]+)/g;
const NUMBER = /^([+-]?)(\d*)(?:\.(\d*))?(e[+-]?\d+)?$/i;
const WORDS = new Map(Object.entries({ true: 'true', false: 'false', null: 'null', none: 'null' }));
const MAX_WORD_LENGTH = 64;

/**
 * Small controllers write JSON with printf: `nan`, `TRUE`, `+6.12E+4`, `.5`, or a comma after the last entry. This
 * turns those into JSON, and leaves all that could mean two things as it is, for JSON.parse to refuse.
 */
export function tightened(text: string): string {
  return text.replace(TOKEN, (token, colon: string | undefined, word: string | undefined) => {
    if (word === undefined) return token.startsWith(',') ? '' : token;
    return word.length > MAX_WORD_LENGTH ? token : (colon ?? '') + jsonOf(word, colon !== undefined);
  });
}

function jsonOf(word: string, afterColon: boolean): string {
  const [, sign, whole = '', fraction = '', exponent = ''] = NUMBER.exec(word) ?? [];
  if (whole === '' && fraction === '')
    return WORDS.get(word.toLowerCase()) ?? (meansInvalid(word) ? `"${word}"` : word);
  // In a list, 61,05 may be one number with a decimal comma.
  if (!afterColon && /^0\d/.test(whole)) return word;
  return `${sign === '-' ? '-' : ''}${whole.replace(/^0+/, '') || '0'}.${fraction || '0'}${exponent}`;
}
