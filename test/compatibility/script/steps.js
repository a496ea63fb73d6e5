/** Short ways to write the steps that ../replay/steps.js takes. `refused` marks one that is meant to fail. */

export const ANYONE = undefined;

export const get = (as, path, more) => ({ as, request: `GET ${path}`, ...more });
export const post = (as, path, form = {}, more) => ({ as, request: `POST ${path}`, form, ...more });
export const upload = (as, path, files, form) => ({ as, request: `POST ${path}`, files, form });
export const api = (as, method, path, json, more) => ({ as, request: `${method} /api/${path}`, json, ...more });
export const git = (folder, args, files) => ({ git: args, in: folder, files });
export const refused = (step) => ({ ...step, refused: true });
export const named = (name, step) => ({ name, ...step });

/** Keeps the wiki's latest commit as `{{$head}}`. */
export const head = () => get('root', '/api/status', { keep: { head: '"head":"(\\w+)"' }, only: 'head' });

export const save = (as, name, text, more) => [
  head(),
  api(as, 'PUT', `pages/${name}`, { text, base: '{{$head}}', ...more }),
];

export const remoteOf = (name) => `http://${name}:{{$${name} token}}@{{$host}}/wiki.git`;

/** The pattern that finds the secret of an invitation or a reset link. */
export const LINK = 'token=([\\w-]+)';
export const TOKEN = '\\b(sheaf_[\\w-]{20,})';
