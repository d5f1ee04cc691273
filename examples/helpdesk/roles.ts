import type { Declaration } from 'realmgate/client';

export const TEAMS = ['Billing', 'Technical'] as const;
export const ROLES = ['Agents', 'Leads'] as const;

/** What each company gets when it signs up. Someone who is in none of these groups is a customer. */
export const roles: Declaration = {
  groups: { Billing: {}, Technical: {}, Agents: {}, Leads: { memberOf: ['Agents'] } },
  policy: {
    collections: {
      '*': { actions: { browse: { always: ['Leads'] }, update: { always: ['Leads'] } } },
      people: { actions: { create: { only: ['Leads'] } } },
      tickets: {
        actions: { close: { needs: 'update', only: ['Agents'] }, delete: { only: [], always: ['Leads'] } },
        fields: { refund: { browse: ['Agents'], update: ['Leads'] } },
      },
      comments: { actions: { changeSecurity: { only: ['Agents'] } } },
    },
  },
};
