import { InvalidInput } from '@cw/core/invalid-input';
import { isNoValue, parseEither, parseSwitch } from '../cells/numbers';
import { type Cell, listed, quoted, textOf } from '../sheets/sheet';
import type { QualityColumn, QualityKind } from './quality-columns';

const MAX_CODES = 1000;

const GOOD_WORD = /^(good|ok|gut|valid|gültig|normal$|i\.? ?o\.?$)/i;
const BAD_WORD =
  /^(bad|uncertain|doubtful|questionable|invalid|not.?valid|stale|schlecht|unsicher|ungültig|(i\/o )?time.?out|no.?data|not.?connected|comm\w*.?(fail|error|loss|lost)|(sensor|device).?(fail|fault|error)|config\w*.?error|out.?of.?service)/i;
/** What a machine does, or an alarm on the value. Neither says that the value is wrong. */
export const MACHINE_STATE =
  /^(run(ning)?|stop(ped)?|start(ing|ed|up)?|idle|standby|ready|on|off|auto(matic)?|manual|hand|(in)?active|production|rolling|(in )?betrieb|läuft|steht|stillstand|leerlauf|ein|aus|alarm|warn(ing|ung)?|high|low|hi(hi)?|lo(lo)?|overload|überlast|trip(ped)?|(dis)?engaged|open|closed)$/i;

function numberOf(code: string): number {
  return /^0x[\da-f]+$/i.test(code) ? Number(code) : parseEither(code);
}

/** OPC DA's codes, which WinCC, Ignition and most historians use: the two highest bits of the low byte decide. */
function byOpc(code: number): boolean | undefined {
  if (!Number.isInteger(code) || code < 0 || code > 255) return undefined;
  return code >= 128 ? true : code <= 35 || (code >= 64 && code <= 95) ? false : undefined;
}

/** OPC UA's codes are good while their two highest bits are clear. */
function isUaFault(code: number): boolean {
  return Number.isInteger(code) && (code >= 2 ** 30 ? code < 2 ** 32 : code < -(2 ** 16) && code >= -(2 ** 31));
}

function byOpcUa(code: number): boolean | undefined {
  return isUaFault(code) ? false : code === 0 || (code >= 1024 && code < 2 ** 24) ? true : undefined;
}

function byWonderware(code: number): boolean | undefined {
  return code === 0 || code === 133 ? true : code === 1 || code === 16 ? false : undefined;
}

/** The scheme that the heading and all the column's numbers point to. It knows no code if they point to none. */
function schemeOf(kind: QualityKind, codes: number[]): (code: number) => boolean | undefined {
  const only = (code: number): boolean => codes.every((other) => other === code);
  if (kind === 'condition') return () => (codes.length === 1 ? true : undefined);
  if (kind === 'opc') return byOpc;
  if (kind === 'validity') return (code) => code === 1;
  if (kind === 'flag') return (code) => code === 0;
  if (kind === 'wonderware' || (codes.includes(133) && codes.every((code) => byWonderware(code) !== undefined))) {
    return byWonderware;
  }
  if (codes.some(isUaFault)) return byOpcUa;
  if (codes.some((code) => code >= 192 && code <= 255) || (kind !== 'status' && codes.includes(128))) return byOpc;
  if (kind === 'opc-ua' && codes.includes(0)) return byOpcUa;
  if (only(1) || (only(0) && (kind === 'status' || kind === 'like-wonderware'))) return () => true;
  return () => undefined;
}

function byWord(code: string, kind: QualityKind): boolean | undefined {
  if (kind === 'condition') return GOOD_WORD.test(code) || MACHINE_STATE.test(code) || undefined;
  if (kind === 'status' && MACHINE_STATE.test(code)) return true;
  if (BAD_WORD.test(code)) return false;
  if (GOOD_WORD.test(code)) return true;
  const state = kind === 'status' ? undefined : parseSwitch(code);
  if (state !== undefined) return state !== (kind === 'flag');
  return kind !== 'status' && /^(error|fault|fail|fehler)/i.test(code) ? false : undefined;
}

/** Gathers a column's codes through the whole file, since a 0 is good or bad by the company that it keeps. */
export class QualitySurvey {
  /** For each code, the first row in which it marks a value that is read; 0 if there is none. */
  private readonly codes = new Map<string, number>();

  constructor(
    private readonly quality: QualityColumn,
    private readonly name: string,
  ) {}

  see(cell: Cell | undefined, row: number, isRead: boolean): void {
    const code = textOf(cell);
    const known = this.codes.get(code);
    if (known || (known === 0 && !isRead)) return;
    if (this.codes.size < (isRead ? 2 : 1) * MAX_CODES) this.codes.set(code, isRead ? row : 0);
    else if (isRead && !this.quality.isSecondary) throw this.question(code, row);
  }

  /** The codes that mark a value as bad. Refuses one that may mean either. */
  settle(good: string | undefined): Set<string> {
    const { kind, isSecondary } = this.quality;
    const given = good?.split(/\s*[,;]\s*/).map((code) => code.toLowerCase());
    const scheme = schemeOf(kind, [...this.codes.keys()].map(numberOf).filter(Number.isFinite));
    const isGood = (code: string): boolean | undefined => {
      const number = numberOf(code);
      if (code === '' || given?.some((text) => text === code.toLowerCase() || numberOf(text) === number)) return true;
      if (isSecondary) return kind === 'flag' ? parseSwitch(code) !== true : !BAD_WORD.test(code);
      if (Number.isNaN(number))
        return (
          byWord(code.normalize('NFKC'), kind) ??
          (given ? false : isNoValue(code) && kind === 'status' ? true : undefined)
        );
      return given ? false : scheme(number);
    };
    const read = [...this.codes].filter(([, row]) => row > 0);
    const open = read.find(([code]) => isGood(code) === undefined);
    if (open) throw this.question(...open);
    return new Set(read.flatMap(([code]) => (isGood(code) ? [] : code)));
  }

  private question(code: string, row: number): InvalidInput {
    const codes = listed([...this.codes.keys()].filter(Boolean), 20);
    return new InvalidInput(
      'good',
      `Row ${row}, column ${quoted(this.name)}: ${quoted(code)} may mark a good value or a bad one. The column holds ` +
        `${codes}. List the good ones, as in good=0,192; or set ignore=${this.name} if it is no quality.`,
    );
  }
}
