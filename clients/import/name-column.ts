// Which column holds the user names. Records carry a name for good, so a doubt is never settled by a guess.
import { fold, sameName } from '../../shared/model/names.ts';
import type { Column } from './column-type.ts';
import { type Field, plain } from './headings.ts';

const filledOf = ({ values }: Column): string[] => values.filter((value) => value !== undefined);
const hasSpace = (value: string): boolean => /\s/.test(value);
/** As in jdoe, J.Doe and JD7, and not as in Doe or Jane Doe. */
const isHandle = (value: string): boolean => !hasSpace(value) && /^\p{Ll}|[\d_@|]|\.\p{L}/u.test(value);
/** A GUID, or an id of Okta, Salesforce, Auth0 or Atlassian. Nobody would type it to sign in. */
const MACHINE_ID = /[\da-f]{8}(-[\da-f]{4}){3}-|^00[u5][\dA-Za-z]{12,}$|\||^[\da-f]{24}$/i;
const SERIAL = /^[A-Z]?\d[\dA-Z]*$/;

const differ = (a: Column, b: Column): boolean =>
  a.values.some((value, row) => value && b.values[row] && !sameName(value, b.values[row]));

/** A column that is not known, and that has the heading and the values of user names. */
function mayHoldUserNames(column: Column): boolean {
  const word = plain(column.heading);
  const values = filledOf(column);
  return (
    !column.known &&
    /user|login|logon|nutzer|kennung|anmelde|utilisateur|identifiant|usuario|^(account|konto|compte|cuenta)$/.test(
      word,
    ) &&
    !/type|typ$|tipo|role|last|licen|pass|manager|nice|url|sid|key|(?<!ac)count/.test(word) &&
    values.length > 0 &&
    values.every((value) => isHandle(value) && /^\p{L}/u.test(value) && !/^(true|false|yes|no)$/.test(value)) &&
    new Set(values).size === values.length
  );
}

/** "Name" is the surname beside a first name, and the first name beside a surname, unless it holds both. */
function takeAsPersonal(column: Column, partner: Column | undefined): void {
  const holdsBoth = column.values.some((value = '', row) => {
    const part = partner?.values[row];
    return part && ` ${fold(value).replaceAll(',', ' ')} `.includes(` ${fold(part)} `);
  });
  const other: Field = partner?.field === 'first name' ? 'last name' : 'first name';
  Object.assign(column, { field: !partner || holdsBoth ? 'full name' : other, rank: 5 });
}

/** Leaves the field "name" to the columns that hold user names. Returns those in doubt, if the user has to choose. */
export function settleName(columns: Column[], external: boolean): Column[] | undefined {
  const holding = (field: Field): Column[] =>
    columns.filter((column) => column.field === field && column.values.some(Boolean));
  const [[login], [email], [first], [last]] = [
    holding('login'),
    holding('email'),
    holding('first name'),
    holding('last name'),
  ];
  const partner = first && last ? undefined : (first ?? last);
  const fallback = login ?? email;
  const named = columns.filter(({ field }) => field === 'name');
  const loose = named.filter(({ unsure }) => unsure === 'any name' || unsure === "person's name");
  const sure = named.filter((column) => !loose.includes(column));
  const suspects = columns.filter(mayHoldUserNames);
  const passOver = (column: Column, field: Field): unknown =>
    Object.assign(column, { field, rank: 5, passedOver: true });

  if (sure.some(({ mapped }) => mapped)) {
    for (const column of loose) takeAsPersonal(column, partner);
    return undefined;
  }
  for (const column of sure) {
    const values = filledOf(column);
    // Atlassian's "User name" is the person's. No login can have a space.
    const personal = !column.exported && !login && 2 * values.filter(hasSpace).length > values.length;
    if (!values.length && fallback) column.field = 'ignore';
    else if (personal && email) passOver(column, first && last ? 'ignore' : 'full name');
  }
  for (const column of sure.filter(({ field, unsure }) => field === 'name' && unsure === 'id' && !external)) {
    const rival = holding('name').some(({ unsure, rank }) => !unsure && rank < 1);
    const opaque = (value: string): boolean => MACHINE_ID.test(value) || (rival && SERIAL.test(value));
    if ((rival || fallback || holding('name').some(({ unsure }) => !unsure)) && filledOf(column).every(opaque))
      passOver(column, 'ignore');
  }
  const left = holding('name').filter((column) => sure.includes(column));
  const best = Math.min(...left.map(({ rank }) => rank));
  const [chosen, ...equals] = left.filter(({ rank }) => rank === best);
  if (chosen && equals.some((other) => differ(chosen, other))) return [chosen, ...equals];

  for (const column of loose) {
    const values = filledOf(column);
    const handles = values.filter(isHandle).length;
    const onlyHandles = handles > 0 && handles === values.length;
    if (sure.length) {
      if (chosen && best > 0 && onlyHandles && differ(chosen, column)) return [chosen, column];
      takeAsPersonal(column, partner);
      continue;
    }
    if (onlyHandles) continue;
    const repeatsPart = [first, last].some((part) => part && !differ(column, part));
    // Beside a plain "login", a name with spaces is a principal's like any other.
    const unfit = login ? login.rank > 0 : !!email && (values.some(hasSpace) || repeatsPart);
    if (!values.length || partner || unfit || column.unsure === "person's name") {
      if (values.length && (handles || !fallback)) return [column, ...(fallback ? [fallback] : suspects)];
      if (!fallback) continue;
      takeAsPersonal(column, partner);
      column.passedOver = true;
    } else if (!handles && !login && suspects.length) return [...suspects, column];
  }
  if (login || columns.some(({ field }) => field === 'name')) return undefined;
  if (email && suspects.some((suspect) => differ(suspect, email))) return [...suspects, email];
  return columns.some(({ field }) => field === 'email' || field === 'login') ? undefined : [];
}
