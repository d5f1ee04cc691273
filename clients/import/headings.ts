// What the headings of a table mean.

/** What a column can be read as, in the words of `--map`. */
export const FIELDS = [
  'name',
  'login',
  'email',
  'password',
  'full name',
  'first name',
  'last name',
  'primary group',
  'groups',
  'timezone',
  'status',
  'enabled',
  'disabled',
  'account control',
  'end date',
  'object class',
  'hash function',
  'ignore',
] as const;

export type Field = (typeof FIELDS)[number];

export interface Meaning {
  field: Field;
  /** Of several columns for one field, only those of the lowest rank are read. The default is 0. */
  rank?: number;
  /** The heading alone does not settle it: the column's values and its neighbours decide. */
  unsure?: 'id' | 'any name' | "person's name" | 'state' | 'cn';
  /** A file with this heading comes from a directory, so its groups are that directory's. */
  exported?: boolean;
}

// biome-ignore format: one meaning to a row
const HEADINGS: [Meaning, spellings: string][] = [
  [{ field: 'name' }, `user, user name, principal, principal name, account name,
    Benutzer, Benutzername, Benutzerkennung, Anmeldename, Benutzeranmeldename, Nutzername, Kontoname,
    utilisateur, nom d'utilisateur, nom utilisateur, identifiant, nom de connexion, nom d'ouverture de session,
    usuario, nombre de usuario, nombre usuario, nombre de inicio de sesión`],
  [{ field: 'name', exported: true }, 'sAMAccountName, pre-Windows 2000 logon name'],
  [{ field: 'name', unsure: 'id' }, `user id, uid, Benutzer-ID, ID utilisateur, identifiant utilisateur,
    ID de usuario, identificador de usuario`],
  [{ field: 'name', rank: 1, exported: true }, `userPrincipalName, UPN, user logon name, sign-in name, Okta username,
    Benutzerprinzipalname, nom d'utilisateur principal, nom principal de l'utilisateur, nombre principal de usuario`],
  [{ field: 'name', rank: 2, exported: true }, 'preferred_username'],
  [{ field: 'name', unsure: 'any name' }, 'name'],
  [{ field: 'name', unsure: "person's name" }, 'nom, nombre'],
  [{ field: 'login' }, 'login, login name, login id, logon, logon name'],
  [{ field: 'email' }, `email, mail, email address, mail address, work email,
    E-Mail-Adresse, Mailadresse, courriel, adresse e-mail, adresse mail, adresse de messagerie, adresse courriel,
    adresse électronique, mél, correo, correo electrónico, dirección de correo, dirección de correo electrónico`],
  [{ field: 'email', rank: 1 }, `primary email, primary email address, PrimarySmtpAddress, WindowsEmailAddress,
    business email, email work, emails 0 value, primäre E-Mail-Adresse, adresse e-mail principale, correo principal`],
  [{ field: 'password' }, `password, initial password, pwd, passwd,
    Passwort, Kennwort, Anfangskennwort, mot de passe, mot de passe initial, contraseña, contraseña inicial`],
  [{ field: 'password', rank: 1 }, 'passwordProfile, temporary password'],
  [{ field: 'hash function', exported: true }, 'password hash function'],
  [{ field: 'full name' }, `full name, real name, contact, contact name, contact full name, name formatted,
    vollständiger Name, voller Name, nom complet, nombre completo, nombre y apellidos`],
  [{ field: 'full name', rank: 1 }, `display name, Anzeigename, nom d'affichage, nom affiché, nombre para mostrar`],
  [{ field: 'full name', rank: 6, unsure: 'cn', exported: true }, 'cn, common name'],
  [{ field: 'first name' }, `first name, given name, forename, name first, name givenName,
    Vorname, prénom, nombre de pila, nombres`],
  [{ field: 'last name' }, `last name, surname, family name, sn, name last, name familyName,
    Nachname, Familienname, Zuname, nom de famille, apellido, apellidos, primer apellido`],
  [{ field: 'primary group' }, `primary group, main group, default group, primary,
    primäre Gruppe, Hauptgruppe, groupe principal, grupo principal, grupo primario`],
  [{ field: 'groups' }, `groups, group, member of, memberships, other groups, additional groups, secondary groups,
    group names, Gruppe, Gruppen, groupe, groupes, grupo, grupos`],
  [{ field: 'groups', rank: 1, exported: true }, `isMemberOf, group memberships, group membership,
    Mitglied von, membre de, miembro de`],
  [{ field: 'timezone' }, 'timezone, tz'],
  [{ field: 'timezone', rank: 1 }, 'zoneinfo, TimeZoneSidKey, Zeitzone, fuseau horaire, zona horaria'],
  [{ field: 'status', exported: true }, `status, account state, user state, employment status, worker status,
    sign-in status, login status, Kontostatus, Anmeldestatus, Benutzerstatus, Zustand,
    statut, état, statut du compte, état du compte, estado, estatus, estado de la cuenta, estado del usuario`],
  [{ field: 'status', unsure: 'state' }, 'state'],
  [{ field: 'enabled', exported: true }, `enabled, active, activated, sign-in allowed, login enabled, can sign in,
    can log in, login allowed,
    aktiv, aktiviert, actif, activo, activa, activado, activada, habilitado, habilitada`],
  [{ field: 'disabled', exported: true }, `disabled, inactive, deactivated, locked, locked out, blocked, suspended,
    frozen, deleted, archived, terminated, banned, expired, block sign in, sign-in blocked, block credential,
    login disabled, nsAccountLock, msDS-UserAccountDisabled, new status,
    deaktiviert, inaktiv, gesperrt, blockiert, gelöscht, Anmeldung blockieren, Anmeldung blockiert,
    Anmeldeinformationen blockieren,
    désactivé, inactif, bloqué, verrouillé, suspendu, supprimé, bloquer la connexion,
    desactivado, desactivada, deshabilitado, deshabilitada, inactivo, inactiva, bloqueado, bloqueada, suspendido,
    suspendida, eliminado, bloquear inicio de sesión, bloquear el inicio de sesión`],
  [{ field: 'account control', exported: true }, 'userAccountControl, UAC, msDS-User-Account-Control-Computed'],
  [{ field: 'end date', exported: true }, `accountExpires, AccountExpirationDate, termination date, leaving date,
    end date, exit date, expires, expiry date, expiration date, valid until, gültig bis,
    employeeLeaveDateTime, deletedDateTime, soft deletion time stamp, deleted at, suspended at, disabled at,
    deactivated at, locked at, deactivated date, lockoutTime, AccountLockoutTime, pwdAccountLockedTime,
    Austrittsdatum, date de sortie, date de départ, fecha de baja`],
  [{ field: 'object class', exported: true }, 'objectClass'],
  [{ field: 'ignore', exported: true }, 'DN, distinguishedName, objectGUID, objectId, objectSid, org unit path'],
];

/** Without case, accents, spaces and punctuation. */
export const plain = (text: string): string =>
  text
    .slice(0, 200)
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');

export const wordsOf = (list: string): string[] => list.split(',').map(plain);

const MEANINGS = new Map(HEADINGS.flatMap(([meaning, list]) => wordsOf(list).map((word) => [word, meaning] as const)));

export const isStatusField = (field: Field): boolean =>
  ['status', 'enabled', 'disabled', 'account control', 'end date'].includes(field);

const BRACKETS = /\([^()]*\)|\[[^[\]]*\]/g;
const OBLIGATION = /\b(required|optional|erforderlich|obligatoire|requis|facultatif|obligatorio|opcional)\b/gi;
/** A remark that makes it another thing, or another person's. */
const OTHER_THING =
  /hash|crypt|manager|supervisor|vorgesetzt|responsable|assistant|recover|alternat|secondary|\b(old|former|previous|count|last|date|changed|type|mfa|2fa)\b|=/i;
/** Only those that stand for the person: "manager.email" is someone else's. */
const PREFIXES = wordsOf(`urn, cognito, custom, okta, auth0, aws, azure, entra, aad, ad, ldap, saml, oidc, scim, google,
  attribute, attributes, properties, profile, traits, user, users, person, employee, member, account, is,
  Benutzer, Konto, ist, compte, utilisateur, cuenta, usuario`);
/** With a prefix or a remark these mean something else, as in "Is primary", "Contact (phone)" and "Employee group". */
const BARE_ONLY = /^(primary|contact|(is|employee|account|konto)gr\w+)$/;

function withoutPrefixes(word: string): Meaning | undefined {
  for (const prefix of PREFIXES.filter((each) => word.startsWith(each))) {
    const rest = word.slice(prefix.length);
    if (BARE_ONLY.test(rest)) continue;
    const meaning = MEANINGS.get(rest) ?? withoutPrefixes(rest);
    // Salesforce's "Profile.Name" is not the person's.
    const foreign = meaning?.unsure?.endsWith('name') && !['employee', 'member', 'person'].includes(prefix);
    if (meaning && !foreign) return meaning;
  }
  return undefined;
}

export function meaningOf(heading: string | undefined): Meaning | undefined {
  if (!heading || heading.length > 200 || heading.includes('@')) return undefined;
  const text = heading.replace(OBLIGATION, '');
  const whole = MEANINGS.get(plain(text));
  if (whole) return /^memberof$/i.test(text) ? { ...whole, exported: true } : whole;

  const remarks = text.match(BRACKETS) ?? [];
  if (remarks.some((remark) => OTHER_THING.test(remark))) return undefined;
  const label = plain(text.replace(BRACKETS, '').replace(/^urn:.*:/i, 'urn'));
  if (BARE_ONLY.test(label)) return undefined;
  const labelled = MEANINGS.get(label) ?? withoutPrefixes(label);
  // Entra names the attribute in brackets. That is surer than the label, except that "Block sign in [accountEnabled]"
  // means the attribute's opposite.
  const attribute = remarks
    .map((remark) => (remark.startsWith('[') ? MEANINGS.get(plain(remark)) : undefined))
    .find((meaning) => meaning && !isStatusField(meaning.field));
  const meaning = (labelled && isStatusField(labelled.field) ? labelled : attribute) ?? labelled;
  if (!meaning) return undefined;
  const exported = meaning.exported || /[[:.]/.test(text);
  return { ...meaning, rank: (meaning.rank ?? 0) + 0.5, exported };
}
