import * as z from 'zod/mini';

/** Each includes the one before it. */
export const ACCESS = ['decide', 'act', 'manage'] as const;
export type Access = (typeof ACCESS)[number];

export const application = z.object({
  name: z.string(),
  description: z.string(),
  access: z.enum(ACCESS),
  segments: z.union([z.array(z.string()), z.literal('all')]),
  disabled: z.boolean(),
  keys: z.array(z.object({ id: z.string(), createdAt: z.string() })),
  version: z.int(),
});

export type ApplicationView = z.output<typeof application>;
