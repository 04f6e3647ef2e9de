import { once } from "node:events";
import { createServer, request } from "node:http";
import { buffer } from "node:stream/consumers";

/** A server on a free port of this machine. `answer` gets each request with its body read; `requests` keeps them. */
export async function serve(answer) {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const { method, url, headers } = incoming;
    requests.push({ method, url, headers, body });
    await answer(requests.at(-1), response);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { endpoint: `http://127.0.0.1:${server.address().port}`, requests, close };
}

export function forward(
  { method, url, headers: { host: _host, expect: _expect, ...headers }, body },
  response,
  endpoint,
) {
  request(endpoint, { method, path: url, headers, agent: false }, (answer) => {
    const { connection: _connection, ...kept } = answer.headers;
    answer.pipe(response.writeHead(answer.statusCode, kept));
  })
    .on("error", () => response.destroy())
    .end(body);
}

export function s3Error(response, status, code, message) {
  response.writeHead(status).end(`<Error><Code>${code}</Code><Message>${message}</Message></Error>`);
}
