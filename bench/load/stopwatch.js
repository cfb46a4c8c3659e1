// A thread that passes webhooks on to the server and times its answers. On the stand-in's own thread, the time that
// the stand-in spends serving git would count against the server.
import { createServer, request as forward } from "node:http";
import { parentPort, workerData } from "node:worker_threads";

const relay = createServer((request, response) => {
  const start = performance.now();
  const call = forward(workerData, { method: request.method, headers: request.headers, agent: false }, (answer) => {
    parentPort.postMessage(performance.now() - start);
    answer.pipe(response.writeHead(answer.statusCode));
  });
  request.pipe(call.on("error", () => response.writeHead(502).end()));
});
relay.listen(0, "127.0.0.1", () => parentPort.postMessage(relay.address().port));
