/** Enough of IAM to judge this project's policies: statements that allow, with wildcards and no conditions. */

const matches = (pattern, text) =>
  new RegExp(`^${pattern.replace(/[.+?^${}()|[\]\\]/g, "\\$&").replaceAll("*", ".*")}$`, "s").test(text);

/** Each action and resource that some statements allow. */
export const grantsOf = (statements) =>
  statements
    .filter(({ Effect }) => Effect === "Allow")
    .flatMap(({ Action, Resource }) =>
      [Action].flat().flatMap((action) => [Resource].flat().map((resource) => ({ action, resource }))),
    );

export const covers = (grant, call) => matches(grant.action, call.action) && matches(grant.resource, call.resource);
export const allows = (grants, call) => grants.some((grant) => covers(grant, call));

/** Works out CloudFormation's functions. `valueFor` gives a `Ref` or `GetAtt` from "LogicalId" or "LogicalId.Arn". */
export function evaluate(node, valueFor) {
  if (typeof node !== "object" || node === null) return node;
  if (Array.isArray(node)) return node.map((item) => evaluate(item, valueFor));
  const plain = Object.fromEntries(Object.entries(node).map(([key, value]) => [key, evaluate(value, valueFor)]));
  if (plain.Ref) return valueFor(plain.Ref);
  if (plain["Fn::GetAtt"]) return valueFor(plain["Fn::GetAtt"].join("."));
  if (plain["Fn::Join"]) return plain["Fn::Join"][1].join(plain["Fn::Join"][0]);
  if (plain["Fn::Split"]) return plain["Fn::Split"][1].split(plain["Fn::Split"][0]);
  if (plain["Fn::Select"]) return plain["Fn::Select"][1][plain["Fn::Select"][0]];
  return plain;
}

/** What a template's policies allow the role whose logical id starts with `role`. */
export function roleGrants(template, role, valueFor) {
  const policies = Object.values(template.Resources).filter(
    ({ Type, Properties }) => Type === "AWS::IAM::Policy" && Properties.Roles.some(({ Ref }) => Ref.startsWith(role)),
  );
  return grantsOf(policies.flatMap(({ Properties }) => evaluate(Properties.PolicyDocument.Statement, valueFor)));
}

/** The right that a request to S3, Lambda, Step Functions or CloudFormation needs. */
export function callOf({ method, url, headers, body }) {
  const [, region, service] = headers.authorization.match(/\/([^/]+)\/([^/]+)\/aws4_request/);
  if (service === "states") {
    const { executionArn, stateMachineArn, mapRunArn } = JSON.parse(body);
    return {
      action: `states:${headers["x-amz-target"].split(".")[1]}`,
      resource: executionArn ?? stateMachineArn ?? mapRunArn,
    };
  }
  if (service === "cloudformation") {
    const form = new URLSearchParams(String(body));
    const resource = `arn:aws:cloudformation:${region}:000000000000:stack/${form.get("StackName")}/id`;
    return { action: `cloudformation:${form.get("Action")}`, resource };
  }
  if (service === "lambda")
    return { action: url.includes("account-settings") ? "lambda:GetAccountSettings" : url, resource: "*" };
  const [path, search] = url.split("?");
  const query = new URLSearchParams(search);
  const resource = `arn:aws:s3:::${decodeURIComponent(path.slice(1))}`;
  const bucket = resource.replace(/\/$/, "");
  if (query.has("list-type")) return { action: "s3:ListBucket", resource: bucket };
  if (query.has("versions")) return { action: "s3:ListBucketVersions", resource: bucket };
  // The keys of one request share a prefix, so the first stands for all.
  if (query.has("delete"))
    return { action: "s3:DeleteObjectVersion", resource: `${bucket}/${String(body).match(/<Key>(.*?)</)[1]}` };
  return { action: { GET: "s3:GetObject", PUT: "s3:PutObject" }[method] ?? `s3:${method}`, resource };
}
