export const ACTIONS = ['browse', 'update', 'delete', 'create', 'changeSecurity'] as const;
export type BuiltInAction = (typeof ACTIONS)[number];

/** One of the five, or a custom action that the segment's policy declares. */
export type Action = BuiltInAction | (string & Record<never, never>);

export const isBuiltInAction = (name: string): name is BuiltInAction => (ACTIONS as readonly string[]).includes(name);
