// The demo's second segment, which shows the policy, a reader and an expiry. All of it is made up.
export const HELPDESK = 'Helpdesk';

export const HELPDESK_USERS = {
  'desk-agent': { primaryGroup: 'Support', groups: ['Staff'] },
  'desk-lead': { primaryGroup: 'Support', groups: ['Staff', 'Leads', 'Finance'] },
  'desk-viewer': { primaryGroup: 'Support' },
  'desk-auditor': { groups: ['Auditors'] },
  'desk-customer': {},
};

const POLICY = {
  '*': {
    actions: {
      browse: { always: ['Auditors'] },
      create: { only: ['Staff'] },
      update: { only: ['Staff'] },
      delete: { only: ['Staff'] },
    },
  },
  tickets: {
    actions: { delete: { only: ['Leads'] }, approve: { needs: 'update', only: ['Leads'] } },
    fields: { cost: { browse: ['Finance', 'Auditors'] } },
  },
};

/** A method, a path under /v1, a body, and whom to run as. */
export type Request = [method: string, path: string, body: object, runAs?: string];

export function helpdeskRequests(password: string): Request[] {
  const at = `/segments/${HELPDESK}`;
  const note = 'Made-up demo data';
  const inAYear = new Date(Date.now() + 365 * 86_400_000).toISOString();
  return [
    ['POST', '/segments', { name: HELPDESK, administrator: { password } }],
    ...['Support', 'Staff', 'Leads', 'Auditors', 'Finance'].map(
      (name): Request => ['POST', `${at}/groups`, { name, description: 'Made-up demo group' }],
    ),
    ...Object.entries(HELPDESK_USERS).map(
      ([name, fields]): Request => [
        'POST',
        `${at}/users`,
        { name, password, ...fields, contact: { name: `${name} (made up)` } },
      ],
    ),
    ['PATCH', `${at}/users/desk-auditor`, { activeUntil: inAYear }],
    ['PUT', `${at}/policy`, { collections: POLICY }],
    [
      'POST',
      `${at}/objects/tickets`,
      {
        id: 'printer',
        attributes: { name: 'Printer is on strike', cost: 120, note },
        security: { readers: ['desk-customer.Group'] },
      },
      'desk-lead',
    ],
    [
      'POST',
      `${at}/objects/tickets/printer/notes`,
      { id: 'reply', attributes: { name: 'A technician is on the way', note } },
      'desk-agent',
    ],
    [
      'POST',
      `${at}/objects/tickets/printer/notes`,
      { id: 'internal', attributes: { name: 'Third time this year', note }, security: { owningGroups: ['Support'] } },
      'desk-agent',
    ],
    ['POST', `${at}/objects/tickets`, { id: 'login', attributes: { name: 'Cannot sign in', note } }, 'desk-agent'],
  ];
}
