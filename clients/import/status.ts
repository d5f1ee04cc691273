// Whether a directory says that a person is active.
import { type Field, plain, wordsOf } from './headings.ts';

export type Verdict = 'active' | 'inactive';

const setOf = (list: string): Set<string> => new Set(wordsOf(list));

const YES = setOf('true, t, yes, y, 1, on, ja, j, wahr, oui, vrai, sí, verdadero');
const NO = setOf('false, f, no, n, 0, off, nein, falsch, non, faux, falso');
// The second line is Cognito's, the third Okta's, and the fourth Slack's.
const ACTIVE = setOf(`active, enabled, activated, unlocked, not locked, unblocked, allowed, employed, current,
  confirmed, force change password, reset required, external provider,
  provisioned, pending user action, recovery, password reset, password expired,
  member, admin, owner, primary owner, workspace admin, workspace owner, multi-channel guest, single-channel guest,
  aktiv, aktiviert, freigegeben, actif, activo, activa, activado, activada, habilitado, habilitada, alta`);
const INACTIVE = setOf(`inactive, not active, disabled, deactivated, locked, locked out, blocked, suspended, frozen,
  deleted, removed, archived, terminated, banned, expired, revoked, denied, closed, left, former, retired, offboarded,
  deprovisioned, staged, unconfirmed, compromised, ldap blocked,
  inaktiv, nicht aktiv, deaktiviert, gesperrt, blockiert, gelöscht, archiviert, abgelaufen, ausgeschieden, ausgetreten,
  inactif, non actif, désactivé, désactivée, bloqué, bloquée, verrouillé, verrouillée, suspendu, suspendue, supprimé,
  archivé, expiré, inactivo, inactiva, no activo, desactivado, desactivada, deshabilitado, deshabilitada, inhabilitado,
  bloqueado, bloqueada, suspendido, suspendida, eliminado, eliminada, archivado, caducado, baja`);

export function verdictOfWord(value: string): Verdict | undefined {
  const word = plain(value);
  return INACTIVE.has(word) ? 'inactive' : ACTIVE.has(word) ? 'active' : undefined;
}

const ACCOUNTDISABLE = 0x2;
const LOCKOUT = 0x10;

function verdictOfFlags(value: string): Verdict | undefined {
  if (!/^(\d{1,10}(\.0)?|0x[\da-f]{1,8})$/i.test(value)) return verdictOfWord(value);
  return Number(value) & (ACCOUNTDISABLE | LOCKOUT) ? 'inactive' : 'active';
}

/** The moments that a date may stand for: 01/02/2030 has two. */
function momentsOf(value: string): number[] {
  if (/^(0|null|never|nie|jamais|nunca)$/i.test(value)) return [Number.POSITIVE_INFINITY];
  // Windows counts tenths of a microsecond from 1601, and a spreadsheet rounds that to 1.3E+17.
  if (/^(\d{17,19}|\d[.,]\d+E\+1[78])$/i.test(value))
    return [Number(value.replace(',', '.')) / 1e4 + Date.UTC(1601, 0)];
  const at = (year = '', month = '', day = ''): number[] =>
    +month >= 1 && +month <= 12 && +day >= 1 && +day <= 31 ? [Date.UTC(+year, +month - 1, +day)] : [];
  const iso = /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?!\d)/.exec(value) ?? /^(\d{4})(\d\d)(\d\d)[\d.]*Z$/.exec(value);
  if (iso) return at(iso[1], iso[2], iso[3]);
  if (/^(\d\d?[ -][a-z]{3,9}[ -]|[a-z]{3,9} \d\d?, )\d{4}$/i.test(value))
    return [Date.parse(value)].filter(Number.isFinite);
  const [, a, sign, b, year] = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})(?!\d)/.exec(value) ?? [];
  return [...at(year, b, a), ...(sign === '.' ? [] : at(year, a, b))];
}

function verdictOfDate(value: string): Verdict | undefined {
  const verdicts = new Set(momentsOf(value).map((moment) => (moment <= Date.now() ? 'inactive' : 'active')));
  return verdicts.size === 1 ? [...verdicts][0] : undefined;
}

/** Undefined if it is not understood. Under a bare "status", 1 and 0 mean either, as systems differ. */
export function verdictOf(field: Field, value: string): Verdict | undefined {
  if (field === 'account control') return verdictOfFlags(value);
  if (field === 'end date') return verdictOfDate(value);
  const word = plain(value);
  if (field === 'enabled' && (YES.has(word) || NO.has(word))) return YES.has(word) ? 'active' : 'inactive';
  if (field === 'disabled' && (YES.has(word) || NO.has(word) || word === 'x'))
    return NO.has(word) ? 'active' : 'inactive';
  // "Activated" and "Deleted" may hold the day on which that happened.
  const happened = field !== 'status' && /\d{4}\D|\D\d{4}/.test(value) && verdictOfDate(value) === 'inactive';
  if (happened) return field === 'enabled' ? 'active' : 'inactive';
  return verdictOfWord(value);
}

/** These can be switched off while the person stays. */
const OTHER_SWITCHES =
  /mfa|2fa|2sv|factor|otp|authenticat|password|kennwort|passwort|sync|licen|billing|mail|phone|sms|sso|marital|newsletter|notif|verif|protect|preference|permission|photo|activit|clock|days|(?<!ac)count|forecast|smartcard|delegat|drive|portal|activedirectory/;
const SAYS_OUT = /disab|inacti|inakti|deacti|deakti|desacti|deshabil|lock|sperr|bloq|verrou|suspen|terminat|delet/;
const SAYS_IN = /enabled|activ|aktiv|actif|habilit/;
const SAYS_STATUS = /status|statut|state|etat|estado/;

/** Whether a column that is not known looks as if it marked someone as inactive. */
export function mayMarkInactive(heading: string, values: string[]): boolean {
  const word = plain(heading);
  if (OTHER_SWITCHES.test(word)) return false;
  const distinct = [...new Set(values)];
  const marks = (field: Field): boolean => distinct.some((value) => verdictOf(field, value) === 'inactive');
  if (word.includes('accountenabled') || (heading.includes('=') && (SAYS_IN.test(word) || SAYS_OUT.test(word))))
    return marks('enabled') || marks('disabled');
  if (SAYS_OUT.test(word)) return marks('disabled') || marks('end date');
  if (SAYS_IN.test(word)) return marks('enabled');
  return marks('status') && (SAYS_STATUS.test(word) || distinct.every(verdictOfWord));
}
