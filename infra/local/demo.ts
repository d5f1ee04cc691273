import type { DataFolder } from './data-folder.ts';
import { HELPDESK, helpdeskRequests, type Request } from './demo-helpdesk.ts';

export const DEMO_SEGMENT = 'Standard';

/** Each of these is a login and a principal. All of it is made up. */
export const DEMO_USERS = {
  guest: {},
  'sales-east': { primaryGroup: 'Sales East' },
  'sales-west': { primaryGroup: 'Sales West' },
  'sales-head': { primaryGroup: 'Sales', groups: ['Sales East', 'Sales West'] },
  helpdesk: { primaryGroup: 'Support' },
};

const GROUPS = { Sales: [], 'Sales East': ['Sales'], 'Sales West': ['Sales'], Support: [] };

const made = (name: string, more: object = {}): object => ({
  attributes: { name, note: 'Made-up demo data', ...more },
});

/** Calls the API as root. Returns the status and the body. */
export type Call = (
  method: string,
  path: string,
  body?: unknown,
  runAs?: string,
) => Promise<{ status: number; body: { contact?: string; key?: string; detail?: string } }>;

/** Only beside the first segment, and never into a segment of that name that someone has made. */
export async function seedHelpdesk(call: Call, data: DataFolder, password: string): Promise<void> {
  const { demo, helpdesk } = data.state;
  if (demo !== 'complete' || helpdesk === 'complete') return;
  if (!helpdesk && (await call('GET', `/segments/${HELPDESK}`)).status !== 404) return;
  data.remember({ helpdesk: 'begun' });
  for (const request of helpdeskRequests(password)) await seed(call, ...request);
  data.remember({ helpdesk: 'complete' });
}

const DEMO_APPLICATION = 'demo';

/** Data from a release without applications gets one too. */
export async function seedDemoKey(call: Call, data: DataFolder): Promise<void> {
  if (data.state.demo !== 'complete' || data.state.demoKey) return;
  const description = 'Made-up demo application';
  await call('POST', '/applications', { name: DEMO_APPLICATION, description, access: 'manage', segments: 'all' });
  data.remember({ demoKey: (await call('POST', `/applications/${DEMO_APPLICATION}/keys`, {})).body.key });
}

/** What is there already was made by a run that was cut short. */
async function seed(call: Call, ...request: Request): Promise<{ contact?: string }> {
  const answer = await call(...request);
  if (answer.status >= 300 && answer.status !== 409)
    throw new Error(`The demo could not be seeded: ${answer.body.detail}`);
  return answer.body;
}

/** Seeds through the API, as any client would. A run that was cut short is completed by the next. */
export async function seedDemo(call: Call, data: DataFolder, password: string): Promise<void> {
  const segment = `/segments/${DEMO_SEGMENT}`;
  if (data.state.demo === 'complete') return;
  if (!data.state.demo && (await call('GET', segment)).status !== 404) return;
  data.remember({ demo: 'begun' });
  const post = (path: string, body: object, runAs?: string): ReturnType<typeof seed> =>
    seed(call, 'POST', path, body, runAs);

  await post('/segments', { name: DEMO_SEGMENT, administrator: { password } });
  const admin = `admin-${DEMO_SEGMENT}`;
  for (const [name, memberOf] of Object.entries(GROUPS))
    await post(`${segment}/groups`, { name, memberOf, description: 'Made-up demo group' });
  const contacts = new Map<string, string | undefined>();
  for (const [name, fields] of Object.entries(DEMO_USERS)) {
    contacts.set(
      name,
      (await post(`${segment}/users`, { name, password, ...fields, contact: { name: `${name} (made up)` } })).contact,
    );
  }
  await post(`${segment}/users`, {
    name: 'auditor',
    login: 'sales-head',
    groups: ['Support'],
    contact: { name: 'auditor (made up)' },
  });

  const objects: [by: string, collection: string, id: string, fields: object][] = [
    ['sales-east', 'accounts', 'acme', made('Acme (made up)', { region: 'East' })],
    ['sales-east', 'accounts/acme/notes', 'first-call', made('First call')],
    ['sales-west', 'accounts', 'example-mills', made('Example Mills (made up)', { region: 'West' })],
    [
      'sales-head',
      'contracts',
      'offer-2027',
      { ...made('Offer 2027'), refs: { account: 'accounts/acme' }, assignedTo: contacts.get('sales-east') },
    ],
    [admin, 'trackers', 'support', { ...made('Support'), security: { owningGroups: ['Administrators', 'Support'] } }],
    [
      admin,
      'activities',
      'ticket-1',
      {
        ...made('Printer is on strike'),
        trackers: ['trackers/support'],
        refs: { account: 'accounts/acme' },
        assignedTo: contacts.get('helpdesk'),
      },
    ],
  ];
  for (const [by, collection, id, fields] of objects)
    await post(`${segment}/objects/${collection}`, { id, ...fields }, by);
  data.remember({ demo: 'complete' });
}
