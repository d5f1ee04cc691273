// Made-up people, in the shapes that directories export.
import { describe, expect, test } from 'vitest';
import { distinguishedGroups } from '../../clients/import/distinguished-names.ts';
import { parse, people } from './import-reading.ts';

const GATE = 'gate@example.org / gate@example.org / Gate House';
const PORTER = 'porter / gate@example.org / Gate House';

test.each([
  [
    'Get-ADUser',
    'Name,UserPrincipalName,SamAccountName,mail,Enabled,LockedOut,PasswordExpired\nGate House,g@corp.example,porter,gate@example.org,True,False,True\nx,x@corp.example,old,,True,True,False',
    [PORTER, 'old out'],
  ],
  [
    'csvde',
    `DN,objectClass,name,sAMAccountName,userAccountControl,mail,accountExpires\n"CN=a,DC=x",user,X'${Buffer.from('Gate House').toString('hex')}',porter,66048,gate@example.org,9223372036854775807\n"CN=b,DC=x",group,Night Shift,Night Shift,,,\n"CN=c,DC=x",computer,PC1,PC1$,4096,,0\n"CN=d,DC=x",user,d,old,512,,130000000000000000`,
    [PORTER, 'old out'],
  ],
  [
    "Entra's download",
    'userPrincipalName,displayName,mail,objectId,userType,accountEnabled,state\ngate@example.org,Gate House,,1,Member,True,Ohio\nold@example.org,Old,,2,Member,False,',
    [GATE, 'old@example.org out'],
  ],
  [
    "Entra's template",
    'version:v1.0\nNom [displayName] Obligatoire,Kürzel [userPrincipalName] Required,Block sign in (Yes/No) [accountEnabled] Required\nGate House,gate@example.org,No\nOld,old@example.org,Yes',
    [GATE, 'old@example.org out'],
  ],
  [
    'Microsoft 365',
    'Block credential,DirSyncEnabled,Display name,Soft deletion time stamp,User principal name\nFalse,False,Gate House,,gate@example.org\nFalse,,Old,2020-03-01 10:00:00Z,old@example.org',
    [GATE, 'old@example.org out'],
  ],
  [
    'Google Workspace',
    'First Name [Required],Last Name [Required],Email Address [Required],Status [READ ONLY],Manager Email,New Status [UPLOAD ONLY]\nGate,House,gate@example.org,Active,boss@example.org,\nO,Ld,old@example.org,Active,,Archived',
    [GATE, 'old@example.org out'],
  ],
  ['Cognito', 'name,email,cognito:mfa_enabled,cognito:username\nGate House,gate@example.org,FALSE,porter', [PORTER]],
  [
    'Salesforce',
    'Id,Username,Name,Alias,Email,IsActive,Profile.Name,Manager.Email\n1,gate@example.org,Gate House,gh,gate@example.org,1,Standard,b@example.org\n2,old@example.org,O,o,,0,Standard,',
    [GATE, 'old@example.org out'],
  ],
  [
    'Okta',
    'user.id,user.login,user.firstName,user.lastName,user.email,user.status\n00u1abcdefghijklmnop,porter,Gate,House,gate@example.org,PASSWORD_EXPIRED\n00u2abcdefghijklmnop,old,,,,DEPROVISIONED',
    [PORTER, 'old out'],
  ],
  [
    'Slack',
    'username,email,status,billing-active,userid,fullname,displayname\nporter,gate@example.org,Member,0,U01AB,Gate House,gh\nold,,Deactivated,0,U02AB,,',
    [PORTER, 'old out'],
  ],
  [
    'Atlassian',
    'User id,User name,email,User status\n0123456789abcdef01234567,Gate House,gate@example.org,Active',
    [GATE],
  ],
  [
    'GitLab',
    'username,name,email,state\nporter,Gate House,gate@example.org,active\nold,Old,,blocked',
    [PORTER, 'old out'],
  ],
  [
    'a German list',
    'Name;Vorname;Anmeldename;E-Mail-Adresse;Konto gesperrt\nHouse;Gate;porter;gate@example.org;Nein\nAlt;;old;;WAHR',
    [PORTER, 'old out'],
  ],
  [
    'a French list',
    'Nom;Prénom;Courriel;Actif\nHouse;Gate;gate@example.org;Oui\nVieux;;old@example.org;Non',
    [GATE, 'old@example.org out'],
  ],
  [
    'a Spanish list',
    'Nombre,Apellidos,Nombre de usuario,Correo electrónico,Estado\nGate,House,porter,gate@example.org,Activo\n,,old,,Suspendido',
    [PORTER, 'old out'],
  ],
  ['an address book', 'Name,Email (work),Email (manager)\nGate House,gate@example.org,boss@example.org', [GATE]],
  ['a list with a surname', 'Name,Surname,Email\nGate,House,gate@example.org', [GATE]],
  ['LDAP', 'cn,uid,mail,nsAccountLock\nGate House,porter,gate@example.org,\nOld,old,,TRUE', [PORTER, 'old out']],
  ['a list of addresses', 'E-mail\ngate@example.org', ['gate@example.org / gate@example.org']],
])('%s is read', (_, content, expected) => {
  expect(people(content)).toEqual(expected);
});

describe('a status', () => {
  const standing = (heading, value, options) => people(`name,${heading}\nporter,"${value}"`, options);
  test.each([
    ['Enabled', 'FALSE', 'true'],
    ['is_active', '0', '1'],
    ['Account disabled?', 'x', ''],
    ['Suspended', 'Yes', 'No'],
    ['Désactivé', 'VRAI', 'FAUX'],
    ['Account status', 'Locked out', 'ACTIVE'],
    ['userAccountControl', '66050', '66048'],
    ['userAccountControl', '514.0', '512.0'],
    ['Termination date', '3 Mar 2020', 'NULL'],
    ['Deleted', '2020-03-01T10:00:00Z', ''],
    ['Activated', 'no', '2020-03-01T10:00:00Z'],
    ['End date', '2020-03-01', '2999-03-01'],
    ['userAccountControl', '0x210', '0x200'],
    ['AccountExpirationDate', '01/02/2020 10:00:00 AM', '31.12.2999'],
  ])('under %s marks someone as inactive with %j, and not with %j', (heading, out, active) => {
    expect([standing(heading, out), standing(heading, active)]).toEqual([['porter out'], ['porter']]);
  });

  test.each([
    ['Status', 'Q3'],
    ['Status', '1'],
    ['Enabled', 'maybe'],
    ['Locked', '#N/A'],
    ['userAccountControl', '512.5'],
    ['Termination date', 'soon'],
  ])('under %s that is %j is quoted and stops the import, until it is mapped', (heading, value) => {
    expect(standing(heading, value)).toContain(`"${value}" in the column "${heading}" is not understood`);
    expect(standing(heading, value, { mapStatus: [[value, 'inactive']] })).toEqual(['porter out']);
  });

  test('that is mapped does not turn another column round', () => {
    expect(people('name,status,locked\na,1,0\nb,1,1', { mapStatus: [['1', 'active']] })).toEqual(['a', 'b out']);
  });

  test('that is missing lets nobody in', () => {
    expect(standing('Enabled', '')).toContain('is empty here');
    expect(people('name,status\na,active\nb,')).toContain('is empty here');
    expect(people('name,email,disabled\na,a@example.org')).toContain('is empty here');
  });

  test.each([
    ['Zugang gesperrt', 'ja'],
    ['Badge active', 'no'],
    ['HR code', 'Terminated'],
    ['Aanmelden blokkeren [accountEnabled]', 'Yes'],
  ])('under the unknown heading %s is asked about', (heading, value) => {
    expect(standing(heading, value)).toContain('looks as if it marked people as inactive');
    expect(standing(heading, value, { map: [[heading, 'ignore']] })).toEqual(['porter']);
  });

  test('that may be the rest of a password is not repeated', () => {
    expect(people('name;password;status\na;Sesame-and-more;Sesame')).toMatch(/^(?!.*Sesame).*not understood/);
    expect(people('name;password;status\na;made-up-password;Q3\nb;made-up-password;active')).toContain('"Q3"');
  });
});

test.each([
  ['User name,uid\nporter,gate', 'uid', 'gate'],
  ['Name,Vorname,Personalnummer\nHouse,Gate,p7', 'Personalnummer', 'p7 / Gate House'],
  ['Name,Windows-Kennung\nHouse,porter', 'Windows-Kennung', 'porter / House'],
  ['Email,Network user\ngate@example.org,porter', '#2', 'porter / gate@example.org'],
  ['Name,Email\nporter,gate@example.org\nGate House,', 'name', 'porter / gate@example.org'],
  ['番号,連絡先\nporter,gate@example.org', '番号', 'porter'],
])('the name column of %j is asked for', (content, column, first) => {
  expect(parse(content)).toMatchObject({ entries: [], errors: [{ remedy: { option: 'map', to: ['name'] } }] });
  expect(people(content, { map: [[column, 'name']] })[0]).toBe(first);
});

test("a report's total, its footer and a formula's error become nobody", () => {
  expect(people('name,logins\nporter,3\nTotal,3')).toEqual(['porter']);
  expect(people('uid,room\nporter,3\nMade up in 2030', { external: true })).toContain('footer');
  expect(people('name,groups\nporter,#REF!')).toContain("a spreadsheet's error");
});

test('a mapping that names no column is an error', () => {
  expect(people('name\nporter', { map: [['Stauts', 'status']] })).toContain('no column "Stauts"');
});

test('two columns that mean the same are fine where they agree', () => {
  expect(people('name,mail,EmailAddress\na,a@example.org,A@example.org\nb,,b@example.org')).toEqual([
    'a / a@example.org',
    'b / b@example.org',
  ]);
});

test.each(['****', '****************', '••••••••••••', 'xxxxxxxxxxxx', '***REDACTED***', '{SSHA}bWFkZS11cC1oYXNo'])(
  '%s is no password',
  (mask) => {
    for (const content of [`name,password\nporter,${mask}`, `User;porter;-;-;-;${mask}`])
      expect(parse(content)).toMatchObject({ errors: [], entries: [{ password: undefined }] });
  },
);

test("a password with a hash function beside it is no password, and a guest's name is no address", () => {
  const { entries } = parse(
    'UPN,Password,Password Hash Function [UPLOAD ONLY]\na_b.org#EXT#@example.org,0123456789abcdef,MD5',
  );
  expect(entries).toMatchObject([{ password: undefined, email: undefined }]);
});

test.each([
  ['CN=Day,OU=G,DC=x,DC=org;CN=Night,OU=G,DC=x,DC=org', ['Day', 'Night']],
  ['CN=Day,DC=x,DC=org,CN=Night,DC=x,DC=org', ['Day', 'Night']],
  [
    'CN=Day,DC=x CN=Late Night,DC=x|cn=A|B,o=x\ncn=Dawn, ou=g, o=x; Plain',
    ['Day', 'Late Night', 'A|B', 'Dawn', 'Plain'],
  ],
  ['CN=Day\\, Night\\; \\"Dawn\\",DC=x', ['Day, Night; "Dawn"']],
  ['CN=Day\\\\, Night,DC=x', ['Day, Night']],
  ['CN=K\\C3\\BCche\\2C kalt,DC=x', ['Küche, kalt']],
  ['CN="Day, Night",DC=x', ['Day, Night']],
  ['CN=Day, Night,DC=x', undefined],
  ['CN=K\\FCche,DC=x', undefined],
  ['DC=x,DC=org', undefined],
])('the list %j names the groups %j', (list, names) => {
  expect(distinguishedGroups(list)?.map(({ name }) => name)).toEqual(names);
});

test.each([
  'System.Object[]',
  'System.Collections.Generic.List`1[System.String]',
  'Microsoft.ActiveDirectory.Management.ADPropertyValueCollection',
])('the type name %s is refused with the remedy, unless its column is left out', (type) => {
  expect(people(`name,Groups\na,${type}`)).toContain("$_.Groups -join ';'");
  expect(people(`name,Certificates\na,${type}`)).toEqual(['a']);
});
