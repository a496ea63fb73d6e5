import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';

/** An OpenID provider on loopback that signs everyone in as tess. Its tokens are valid on any clock. */
export async function startProvider() {
  const { privateKey, publicKey } = await generateKeyPair('ES256');
  const claims = { aud: 'sheaf', sub: '1001', preferred_username: 'tess', email: 'tess@example.org' };
  const answers = {
    '/.well-known/openid-configuration': () => ({
      issuer,
      authorization_endpoint: `${issuer}/authorize`,
      token_endpoint: `${issuer}/token`,
      jwks_uri: `${issuer}/keys`,
      id_token_signing_alg_values_supported: ['ES256'],
    }),
    '/keys': async () => ({ keys: [await exportJWK(publicKey)] }),
    async '/token'(form) {
      const token = new SignJWT({ ...claims, iss: issuer, iat: 1, exp: 2 ** 32, nonce: form.get('code') });
      const signed = await token.setProtectedHeader({ alg: 'ES256' }).sign(privateKey);
      return { access_token: 'access', token_type: 'Bearer', id_token: signed };
    },
  };
  const server = createServer(async (request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, issuer);
    if (pathname === '/authorize') {
      // The nonce serves as the code, so that nothing has to be remembered.
      const back = new URLSearchParams({ code: query.get('nonce'), state: query.get('state') });
      return response.writeHead(302, { location: `${query.get('redirect_uri')}?${back}` }).end();
    }
    const answer = await answers[pathname]?.(new URLSearchParams(await text(request)));
    response.writeHead(answer ? 200 : 404, { 'content-type': 'application/json' }).end(JSON.stringify(answer ?? {}));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const issuer = `http://127.0.0.1:${server.address().port}`;
  return { issuer, stop: () => server.close().closeAllConnections() };
}
